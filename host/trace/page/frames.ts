/**
 * Finds the frames of the stack. Each fall of r1 makes one. Those that were there before, and those that a handler
 * brings back, are read from their descriptors, or in a C program from the back chain.
 */
import { DESCRIPTOR, slotCount, STACK_FRAME } from '../../../hdl/processor/architecture/frames.ts';
import { STACK_ADDRESS, TABLE_OFFSETS, VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import { OBJECT_ALIGNMENT, WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { Activity } from '../../../hdl/processor/architecture/traps.ts';
import { isEvent } from '../../options/triggers.ts';
import { printable } from '../../output/text-table.ts';
import type { CodeMap } from '../../program/code-map.ts';
import { SEQUENCES } from '../../scheme/compiler/codegen/sequences/index.ts';
import { endOf, type Boxes, type Field, type Layout } from './boxes.ts';
import type { Box } from './film.ts';
import type { Words } from './words.ts';

interface Frame {
  readonly box: Box;
  /** The offset from which it may hold objects that were made before the watch began. */
  readonly objectsFrom: number;
  /** A descriptor has agreed with it and with all older frames, since a handler last ran. */
  confirmed?: boolean;
}

interface Described {
  readonly address: number;
  readonly bytes: number;
  readonly title: string;
  readonly descriptor: number;
}

/** A longer move of r1 is to another stack. */
export const LARGEST_PUSH = 2 ** 20;
export const MOST_FRAMES = 16_384;

/** A popped frame stays for this many of the program's instructions, since a check of its result may follow. */
const LINGERING = 3;

/** `stwu` stores this many cycles before r1 changes. */
const STORE_LEAD = 1;

/** The title of a frame until the code that it belongs to has been seen. */
const UNNAMED = 'frame';

/** The System V ABI's: the back chain, and the word in which a callee saves the link register. */
const C_FRAME = { chain: 0, savedLink: 4 } as const;

/** The words that start a frame, by how the program keeps its frames. Where they are objects, r1 delimits none. */
const HEADS: Readonly<Record<'described' | 'coroutine' | 'chained' | 'objects', readonly Field[]>> = {
  described: [['return', 'code']],
  coroutine: [
    ['caller', 'link'],
    ['return', 'code'],
  ],
  chained: [
    ['chain', 'address'],
    ['saved lr', 'code'],
  ],
  objects: [],
};

function styleOf({ program: { info } }: CodeMap): keyof typeof HEADS {
  if (!info) return 'chained';
  const { strategy } = info.target;
  if (strategy === 'coroutine') return strategy;
  return SEQUENCES[strategy].slots.base === REGISTERS.stack ? 'described' : 'objects';
}

export class Frames {
  readonly style: keyof typeof HEADS;
  /** The oldest frames have been left out. */
  isTooDeep = false;
  readonly #boxes: Boxes;
  readonly #words: Words;
  readonly #code: CodeMap;
  readonly #registers: Uint32Array;
  /** The youngest is last. */
  readonly #frames: Frame[] = [];
  /** The youngest is first. */
  #popped: Frame[] = [];
  /** The boxes of those, and of the objects in them. */
  #lingering: Box[] = [];
  #patience = 0;

  /** The caller keeps `registers` up to date. */
  constructor(boxes: Boxes, words: Words, code: CodeMap, registers: Uint32Array) {
    this.style = styleOf(code);
    this.#boxes = boxes;
    this.#words = words;
    this.#code = code;
    this.#registers = registers;
  }

  /** Whether an object may lie at this address of the stack that was made before the watch began. */
  mayHoldOldObject(address: number): boolean {
    if (this.style === 'objects') return address >= this.#top;
    const holds = ({ box, objectsFrom }: Frame): boolean =>
      box.address + objectsFrom <= address && address < endOf(box);
    return this.#frames.findLast(holds) !== undefined || this.#popped.some(holds);
  }

  /** Looks for the frames, if none is known, wherever the program may be. */
  search(pc: number, link: number): void {
    if (this.#frames.length > 0) return;
    if (this.style === 'chained') this.#followChain(pc);
    if (this.style !== 'described') return;
    // Only some places have a descriptor. Elsewhere the youngest frame has the size that leads to the bottom.
    const top = this.#top;
    for (let bytes = 0; bytes <= DESCRIPTOR.sizeMask; bytes += OBJECT_ALIGNMENT) {
      const resume = bytes === 0 ? link : this.#words.at(top + STACK_FRAME.returnAddress);
      const oldest = [...this.#walk(resume, top + bytes, Infinity)].at(-1);
      const end = oldest ? oldest.address + oldest.bytes : top + bytes;
      const last = oldest ? this.#words.at(oldest.address + STACK_FRAME.returnAddress) : resume;
      if (last !== VECTORS.bottom || (top >= STACK_ADDRESS && end !== this.#registers[REGISTERS.stackBase])) continue;
      this.#confirm(resume, top + bytes);
      if (bytes > 0) this.#add(top, bytes, this.#titleAt(pc), () => false);
      return;
    }
  }

  /** The program is about to go on at `pc`, or has just called something that will return there. */
  reached(pc: number): void {
    if (this.style === 'described') this.#confirm(pc, this.#top);
  }

  /** One of the program's own instructions has retired. */
  retired(): void {
    if (--this.#patience === 0) this.forgetPopped();
  }

  /** No handler will read the popped frames any more. */
  forgetPopped(): void {
    for (const box of this.#lingering) this.#boxes.remove(box);
    [this.#popped, this.#lingering] = [[], []];
  }

  /** A handler may have put other frames in the same places. */
  doubt(): void {
    for (const frame of this.#frames) frame.confirmed = false;
  }

  /** r1 has been written, and was `previous`. Gives what happened, in words. */
  moved(previous: number, pc: number, activity: Activity): string | undefined {
    const top = this.#top;
    const thrown = activity === 'throw' && this.style === 'described' && top >= STACK_ADDRESS;
    const old = thrown ? this.#registers[REGISTERS.stackBase] : previous;
    if (thrown) this.#pop(previous, old);
    if (top > old) return this.#pop(old, top);
    if (top === old || (activity === 'eviction' && this.#restore())) return undefined;
    this.forgetPopped();
    if (old - top > LARGEST_PUSH) return void this.#pop(old, Infinity);
    if (this.style === 'objects') return undefined;
    const since = this.#boxes.cycle - STORE_LEAD;
    const title = isEvent(activity) ? UNNAMED : this.#titleAt(pc);
    this.#add(top, old - top, title, (offset) => this.#boxes.writtenAt(top + offset) < since);
    return title === UNNAMED
      ? `r1 makes room for ${old - top} bytes.`
      : `${title} pushes a frame of ${old - top} bytes.`;
  }

  get #top(): number {
    return this.#registers[REGISTERS.stack];
  }

  #titleAt(pc: number): string {
    return printable(this.#code.procedureAt(pc)?.name ?? UNNAMED);
  }

  #add(address: number, bytes: number, title: string, isGarbage: Layout['isGarbage'], objectsFrom = Infinity): Frame {
    const field = (offset: number): Field => HEADS[this.style][offset / WORD_BYTES] ?? [`+${offset}`, 'unknown'];
    const shape = { kind: 'frame', region: 'stack', title, address, bytes } as const;
    const frame = { box: this.#boxes.add(shape, { used: bytes, field, isGarbage }), objectsFrom };
    this.#frames.push(frame);
    return frame;
  }

  /** Takes the frames that start below `address` off the list, the youngest first. */
  #takeBelow(address: number): Frame[] {
    return this.#frames.splice(this.#frames.findLastIndex(({ box }) => box.address >= address) + 1).reverse();
  }

  #within({ box }: Frame): Box[] {
    return this.#boxes.overlapping(box.address, box.bytes).filter(({ region }) => region === 'stack');
  }

  #pop(old: number, top: number): string | undefined {
    const frames = this.#takeBelow(top);
    const inCache = this.style === 'objects' && old >= STACK_ADDRESS && top - old <= LARGEST_PUSH;
    const boxes = inCache ? this.#boxes.overlapping(old, top - old) : frames.flatMap((frame) => this.#within(frame));
    for (const box of boxes) box.popped ??= this.#boxes.cycle;
    this.#popped = this.#popped.concat(frames);
    this.#lingering = this.#lingering.concat(boxes);
    this.#patience = LINGERING;
    if (frames.length === 0) return undefined;
    return frames.length === 1 ? `The frame of ${frames[0].box.title} is popped.` : 'The frames are popped.';
  }

  /** The software handler of a result takes back the frame that the inline check has popped. */
  #restore(): boolean {
    const frames = this.#popped.filter(({ box }) => box.address >= this.#top);
    if (frames[0]?.box.address !== this.#top) return false;
    for (const box of frames.flatMap((frame) => this.#within(frame))) box.popped = undefined;
    this.#frames.push(...frames.reverse());
    this.#lingering = this.#lingering.filter(({ popped }) => popped !== undefined);
    this.forgetPopped();
    return true;
  }

  /** From the frame at `address`, whose code goes on at `resume`, to the oldest. */
  *#walk(resume: number, address: number, most = MOST_FRAMES): Generator<Described> {
    for (let count = 0; count < most && resume !== VECTORS.bottom && this.#code.procedureAt(resume); count++) {
      const descriptor = this.#words.at(resume + TABLE_OFFSETS.frames);
      const bytes = descriptor & DESCRIPTOR.sizeMask || this.#words.at(address + STACK_FRAME.link) - address;
      if (descriptor === 0 || bytes <= 0 || bytes > LARGEST_PUSH) return;
      yield { address, bytes, title: this.#titleAt(resume), descriptor };
      resume = this.#words.at(address + STACK_FRAME.returnAddress);
      address += bytes;
    }
  }

  /** Makes the frames agree with their descriptors, as far as the first that is known to. */
  #confirm(resume: number, top: number): void {
    const found: (Frame | Described)[] = [];
    for (const described of this.#walk(resume, top)) {
      const { address, bytes, title } = described;
      const overlapped = this.#takeBelow(address + bytes);
      const agrees = ({ box }: Frame): boolean =>
        box.address === address && box.bytes === bytes && [title, UNNAMED].includes(box.title);
      const known = overlapped.find(agrees);
      for (const frame of known ? [] : overlapped) for (const box of this.#within(frame)) this.#boxes.remove(box);
      found.push(known ?? described);
      if (known) known.box.title = title;
      if (known?.confirmed) break;
    }
    this.isTooDeep ||= found.length === MOST_FRAMES;
    for (const each of found.reverse()) {
      if ('box' in each) this.#frames.push(each);
      else this.#addDescribed(each);
      this.#frames.at(-1)!.confirmed = true;
    }
  }

  #addDescribed({ address, bytes, title, descriptor }: Described): void {
    const slots = slotCount(descriptor);
    const isDead = (slot: number): boolean =>
      slot >= slots || (slot < DESCRIPTOR.deadBits && (descriptor >>> (DESCRIPTOR.deadShift + slot)) % 2 === 1);
    const isGarbage = (offset: number): boolean =>
      offset >= STACK_FRAME.slots && isDead((offset - STACK_FRAME.slots) / WORD_BYTES);
    this.#add(address, bytes, title, isGarbage, STACK_FRAME.slots + slots * WORD_BYTES);
  }

  #followChain(pc: number): void {
    const chain = [this.#top];
    for (let older; chain.length <= MOST_FRAMES && (older = this.#words.at(chain.at(-1)! + C_FRAME.chain));) {
      if (older <= chain.at(-1)! || older - chain.at(-1)! > LARGEST_PUSH) break;
      chain.push(older);
    }
    this.isTooDeep ||= chain.length > MOST_FRAMES;
    for (let i = chain.length - 2; i >= 0; i--) {
      const saved = this.#words.at(chain[i] + C_FRAME.savedLink);
      const title = this.#titleAt(i === 0 && !this.#code.procedureAt(saved) ? pc : saved);
      this.#add(chain[i], chain[i + 1] - chain[i], title, () => false);
    }
  }
}
