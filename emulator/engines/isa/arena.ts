import { PAGE_BYTES, STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { OBJECT_ALIGNMENT, POINTER_BIT } from '../../../hdl/processor/architecture/objects.ts';
import { SPECIAL_REGISTERS, type SpecialRegisterOf } from '../../../hdl/processor/architecture/special-registers.ts';
import { ACTIVITIES } from '../../../hdl/processor/architecture/traps.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { STATE_WORDS, type AccessSize } from '../../model/processor.ts';
import { pageFrom } from '../../process/pages.ts';
import { access, and, apply, below, equal, shl, shr, sub, xor, type Code } from '../../wasm/code.ts';
import { PAGE_BYTES as WASM_PAGE_BYTES } from '../../wasm/module.ts';

/** Code is translated in aligned chunks of this many instructions. */
export const CHUNK_LENGTH = 1024;
export const CHUNK_SHIFT = Math.log2(4 * CHUNK_LENGTH);

export const indexInChunk = (pc: number): number => (pc >>> 2) % CHUNK_LENGTH;

type Special = SpecialRegisterOf<'coprocessor'>;

export const SPECIALS = Object.entries(SPECIAL_REGISTERS).flatMap(([name, { owner }]) =>
  owner === 'coprocessor' ? [name as Special] : [],
);

const MESSAGES = ['left', 'traps', 'activity', 'exit', 'pc', 'register', 'address', ...SPECIALS] as const;
type Message = (typeof MESSAGES)[number];

/** The words that translated code is given on entry, or leaves on exit. */
export const MAILBOX = Object.fromEntries(MESSAGES.map((name, i) => [name, i])) as Readonly<Record<Message, number>>;

export const isStackPointer = (value: Code): Code =>
  equal(and(value, STACK_ADDRESS | POINTER_BIT), STACK_ADDRESS | POINTER_BIT);

const scaled = (index: Code, bytes: number): Code =>
  typeof index === 'number' ? index * bytes : shl(index, Math.log2(bytes));
const markIndex = (address: Code): Code => shr(xor(address, STACK_ADDRESS), Math.log2(OBJECT_ALIGNMENT));

/** The state of the instruction-level model, in a memory that translated code can reach, and the code that does so. */
export class Arena {
  readonly parameters: SystemParameters;
  readonly memory: WebAssembly.Memory;
  readonly state: Int32Array;
  readonly mailbox: Int32Array;
  readonly entries: Float64Array;
  readonly heapBytes: Float64Array;
  readonly marks: Uint8Array;
  /** For each chunk, its place in the table of translations, or zero. */
  readonly slots: Uint16Array;
  readonly pages: Uint8Array;
  readonly words: Uint32Array;

  constructor(parameters: SystemParameters) {
    const { memoryBytes, stackCacheBytes } = (this.parameters = parameters);
    let end = 0;
    const take = (length: number, elementBytes: number): [offset: number, length: number] => {
      const offset = end;
      end += 8 * Math.ceil((length * elementBytes) / 8);
      return [offset, length];
    };
    const state = take(STATE_WORDS, 4);
    const mailbox = take(MESSAGES.length, 4);
    const entries = take(ACTIVITIES.length, 8);
    const heapBytes = take(ACTIVITIES.length, 8);
    const marks = take(stackCacheBytes / OBJECT_ALIGNMENT, 1);
    const slots = take((memoryBytes >>> CHUNK_SHIFT) + 1, 2);
    const pages = take(pageFrom(memoryBytes), 1);
    const words = take(Math.ceil((memoryBytes + stackCacheBytes) / 4), 4);

    this.memory = new WebAssembly.Memory({ initial: Math.ceil(end / WASM_PAGE_BYTES) });
    const { buffer } = this.memory;
    this.state = new Int32Array(buffer, ...state);
    this.mailbox = new Int32Array(buffer, ...mailbox);
    this.entries = new Float64Array(buffer, ...entries);
    this.heapBytes = new Float64Array(buffer, ...heapBytes);
    this.marks = new Uint8Array(buffer, ...marks);
    this.slots = new Uint16Array(buffer, ...slots);
    this.pages = new Uint8Array(buffer, ...pages);
    this.words = new Uint32Array(buffer, ...words);
  }

  /** A word of the mailbox. */
  load(name: Message): Code {
    return access('i32.load', this.mailbox.byteOffset + 4 * MAILBOX[name], 0);
  }

  store(name: Message, value: Code): Code {
    return access('i32.store', this.mailbox.byteOffset + 4 * MAILBOX[name], 0, value);
  }

  /** An element of `Processor.state`. */
  get(register: Code): Code {
    return access('i32.load', this.state.byteOffset, scaled(register, 4));
  }

  put(register: Code, value: Code): Code {
    return access('i32.store', this.state.byteOffset, scaled(register, 4), value);
  }

  /** Whether an address is in main memory, and a multiple of `size`. The rotation makes any other a huge one. */
  inMain(address: Code, size: AccessSize): Code {
    const units = apply('i32.rotr', sub(address, PAGE_BYTES), Math.log2(size));
    return below(units, (this.parameters.memoryBytes - PAGE_BYTES) / size);
  }

  /** Whether a value lies in the stack cache, whose size is a power of two, with `low` in the bits of `mask`. */
  inStack(value: Code, mask = 0, low = 0): Code {
    return equal(and(value, -this.parameters.stackCacheBytes | mask), STACK_ADDRESS | low);
  }

  /** Of an address that is in the stack cache. */
  markAt(address: Code): Code {
    return access('i32.load8_u', this.marks.byteOffset, markIndex(address));
  }

  setMark(address: Code, mark: 0 | 1): Code {
    return access('i32.store8', this.marks.byteOffset, markIndex(address), mark);
  }

  /** Of an address that is in main memory. */
  slotAt(address: Code): Code {
    return access('i32.load16_u', this.slots.byteOffset, scaled(shr(address, CHUNK_SHIFT), 2));
  }

  /** Adds a signed amount to an activity's counter. */
  count(counters: 'entries' | 'heapBytes', activity: Code, amount: Code): Code {
    const [{ byteOffset }, element] = [this[counters], scaled(activity, 8)];
    const sum = apply('f64.add', access('f64.load', byteOffset, element), apply('f64.convert_i32_s', amount));
    return access('f64.store', byteOffset, element, sum);
  }
}
