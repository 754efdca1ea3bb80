import { OBJECT_ALIGNMENT } from '../../../hdl/processor/architecture/objects.ts';
import { ACTIVITIES } from '../../../hdl/processor/architecture/traps.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { STATE_WORDS } from '../../model/processor.ts';
import { pageFrom } from '../../process/pages.ts';
import { access, type Code } from '../../wasm/code.ts';
import { PAGE_BYTES } from '../../wasm/module.ts';

/** Code is translated in aligned chunks of this many instructions. */
export const CHUNK_LENGTH = 256;
export const CHUNK_SHIFT = Math.log2(4 * CHUNK_LENGTH);

/** The words that translated code is given on entry, or leaves on exit. */
export const MAILBOX = { left: 0, activity: 1, exit: 2, address: 3, stackLimit: 4, stackBase: 5 } as const;

/** The state of the instruction-level model, in a memory that translated code can reach. */
export class Arena {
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

  constructor({ memoryBytes, stackCacheBytes }: SystemParameters) {
    let end = 0;
    const take = (length: number, elementBytes: number): [offset: number, length: number] => {
      const offset = end;
      end += 8 * Math.ceil((length * elementBytes) / 8);
      return [offset, length];
    };
    const state = take(STATE_WORDS, 4);
    const mailbox = take(Object.keys(MAILBOX).length, 4);
    const entries = take(ACTIVITIES.length, 8);
    const heapBytes = take(ACTIVITIES.length, 8);
    const marks = take(stackCacheBytes / OBJECT_ALIGNMENT, 1);
    const slots = take((memoryBytes >>> CHUNK_SHIFT) + 1, 2);
    const pages = take(pageFrom(memoryBytes), 1);
    const words = take(Math.ceil((memoryBytes + stackCacheBytes) / 4), 4);

    this.memory = new WebAssembly.Memory({ initial: Math.ceil(end / PAGE_BYTES) });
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

  /** Code that reads a word of the mailbox. */
  load(name: keyof typeof MAILBOX): Code {
    return access('i32.load', this.mailbox.byteOffset + 4 * MAILBOX[name], 0);
  }

  store(name: keyof typeof MAILBOX, value: Code): Code {
    return access('i32.store', this.mailbox.byteOffset + 4 * MAILBOX[name], 0, value);
  }
}
