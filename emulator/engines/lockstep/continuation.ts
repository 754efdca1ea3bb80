/** Reads the frames of a continuation, in the stack cache and then in the heap, from a machine that may be damaged. */
import { hexWord } from '../../../hdl/processor/architecture/disassemble.ts';
import { DESCRIPTOR, HEAP_FRAME, slotCount, STACK_FRAME } from '../../../hdl/processor/architecture/frames.ts';
import { MEMORY_MAP, TABLE_OFFSETS, VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import { header, TAG_MASK, TAGS, TYPES, WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';

/** What is wrong with a machine, as words that can follow "the routine". */
export class Damage extends Error {
  override name = 'Damage';
}

export const hex = (value: number): string => `0x${hexWord(value)}`;

/** Addresses and words are unsigned. */
export interface Words {
  read(address: number): number;
}

export interface Continuation {
  /** Where the youngest frame goes on, and where it lies. */
  readonly resume: number;
  readonly address: number;
  /** The address above the oldest frame in the stack cache. */
  readonly base: number;
  /** The youngest frame in the heap, or 0. */
  readonly older: number;
}

export interface Frame {
  readonly resume: number;
  readonly descriptor: number;
  readonly address: number;
  readonly inHeap: boolean;
  /** The address of each slot, and whether the program will read it. */
  readonly slots: readonly { readonly address: number; readonly live: boolean }[];
}

/** Zero where no frame resumes. */
export function descriptorAt(memory: Words, resume: number): number {
  const inText = resume % WORD_BYTES === 0 && resume >= MEMORY_MAP.text;
  return inText && resume < MEMORY_MAP.text + TABLE_OFFSETS.frames ? memory.read(resume + TABLE_OFFSETS.frames) : 0;
}

function frameAt(memory: Words, resume: number, address: number, inHeap: boolean): Frame {
  const descriptor = descriptorAt(memory, resume);
  if (descriptor === 0) {
    throw new Damage(`left the frame at ${hex(address)} to resume at ${hex(resume)}, where no frame does`);
  }
  const first = address + (inHeap ? HEAP_FRAME : STACK_FRAME).slots;
  const slots = Array.from({ length: slotCount(descriptor) }, (_, slot) => ({
    address: first + WORD_BYTES * slot,
    live: slot >= DESCRIPTOR.deadBits || ((descriptor >>> (DESCRIPTOR.deadShift + slot)) & 1) === 0,
  }));
  return { resume, descriptor, address, inHeap, slots };
}

/** Youngest first, without the transparent ones. */
export function* framesOf(memory: Words, { resume, address, base, older }: Continuation): Generator<Frame, undefined> {
  while (address !== base) {
    const frame = frameAt(memory, resume, address, false);
    if (!(frame.descriptor & DESCRIPTOR.transparent)) yield frame;
    const bytes = frame.descriptor & DESCRIPTOR.sizeMask;
    resume = memory.read(address + STACK_FRAME.returnAddress);
    address = bytes === 0 ? memory.read(address + STACK_FRAME.link) : address + bytes;
    if (address <= frame.address || address > base) {
      throw new Damage(`left the frame at ${hex(frame.address)} leading to ${hex(address)}, outside the stack`);
    }
  }
  if (resume !== VECTORS.bottom) {
    throw new Damage(`left ${hex(resume)} as the stack's last return address, and not the \`bottom\` vector`);
  }
  for (; older !== 0; older = memory.read(address + HEAP_FRAME.next)) {
    if ((older & TAG_MASK) !== TAGS.other) throw new Damage(`left ${hex(older)} as a pointer to a frame`);
    address = older - TAGS.other;
    const frame = frameAt(memory, memory.read(address + HEAP_FRAME.resume), address, true);
    const due = header(TYPES.frame, HEAP_FRAME.slots + WORD_BYTES * (frame.slots.length - 1));
    if (memory.read(address) !== due) {
      throw new Damage(
        `left the frame at ${hex(address)} with the header ${hex(memory.read(address))}, not ${hex(due)}`,
      );
    }
    yield frame;
  }
}
