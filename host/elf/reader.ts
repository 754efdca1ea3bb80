import { UserError } from '../../hdl/errors/user-error.ts';
import type { RecordLayout } from './format.ts';

/** Reads the parts of an ELF file, trusting none of its offsets or sizes. */
export class ElfReader {
  readonly #bytes: Uint8Array;
  readonly #file: string;

  constructor(bytes: Uint8Array, file: string) {
    this.#bytes = bytes;
    this.#file = file;
  }

  refuse(cause: string): never {
    throw new UserError(`${this.#file}: ${cause}`);
  }

  inconsistent(cause: string): never {
    this.refuse(`inconsistent ELF file: ${cause}`);
  }

  has(offset: number, size: number): boolean {
    return size === 0 || offset + size <= this.#bytes.length;
  }

  /** A view of part of the file; nothing is copied. */
  slice(what: string, offset: number, size: number): Uint8Array {
    if (!this.has(offset, size)) {
      this.refuse(`truncated ELF file: ${what} ends at byte ${offset + size}, but the file has ${this.#bytes.length}`);
    }
    return this.#bytes.subarray(offset, offset + size);
  }

  /** `count` records in a row, which the file says are `entrySize` bytes each. */
  table<Name extends string>(
    what: string,
    layout: RecordLayout<Name>,
    offset: number,
    count: number,
    entrySize: number,
  ): Record<Name, number>[] {
    if (count === 0) return [];
    if (entrySize !== layout.size) this.inconsistent(`${what} has entries of ${entrySize} bytes, not ${layout.size}`);
    const bytes = this.slice(what, offset, count * layout.size);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    return Array.from({ length: count }, (_, i) => layout.read(view, i * layout.size));
  }
}
