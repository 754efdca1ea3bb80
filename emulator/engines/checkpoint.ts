import type { SpecialRegisterOf } from '../../hdl/processor/architecture/special-registers.ts';

/** All that a program can see of its machine at a system call. The arrays may be those of the engine. */
export interface Checkpoint {
  /** Laid out as `Processor.state` is. */
  readonly state: Int32Array;
  readonly timeBase: number;
  /** An index into `ACTIVITIES`. */
  readonly activity: number;
  /** Absent without a coprocessor. */
  readonly special?: Readonly<Record<SpecialRegisterOf<'coprocessor'>, number>>;
  readonly marks: Uint8Array;
  /** Main memory, and then the stack cache. */
  readonly words: Uint32Array;
}

const PAGE_WORDS = 1024;

/** Copies into memory that is all zeros, without making the host back the pages that stay so. */
export function copyUsedPages(from: Uint32Array, to: Uint32Array): void {
  const blank = Buffer.alloc(4 * PAGE_WORDS);
  for (let start = 0; start < from.length; start += PAGE_WORDS) {
    const page = from.subarray(start, start + PAGE_WORDS);
    const bytes = new Uint8Array(page.buffer, page.byteOffset, page.byteLength);
    if (blank.compare(bytes, 0, bytes.length, 0, bytes.length) !== 0) to.set(page, start);
  }
}
