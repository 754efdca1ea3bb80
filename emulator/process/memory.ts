import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { PAGE_BYTES, PAGE_TABLE, STACK_ADDRESS } from '../../hdl/processor/architecture/memory-map.ts';
import { UserError } from '../../hdl/errors/user-error.ts';

/** A stretch of a program's initial memory: `bytes`, then zeros up to `size`. */
export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
  readonly size: number;
}

/** Memory as a system call sees it. */
export interface ByteMemory {
  /** Whether all `length` bytes from `address` may be used. The other methods take that for granted. */
  contains(address: number, length: number): boolean;
  readBytes(address: number, length: number): Uint8Array;
  writeBytes(address: number, bytes: Uint8Array): void;
}

/** The same memory, with a listener that hears of each write just before it is made. */
export function watchWrites(memory: ByteMemory, listener: ByteMemory['writeBytes']): ByteMemory {
  return {
    contains: (address, length) => memory.contains(address, length),
    readBytes: (address, length) => memory.readBytes(address, length),
    writeBytes(address, bytes) {
      listener(address, bytes);
      memory.writeBytes(address, bytes);
    },
  };
}

/**
 * Big-endian byte access, aligned or not, to a flat memory held as the values of its words: `words[i]` is what `lwz`
 * gives at address `4 * i`. The last `stackBytes` of the words appear at `STACK_ADDRESS` instead. Addresses and results
 * are unsigned.
 */
export class Memory implements ByteMemory {
  readonly words: Uint32Array;
  /** In bytes, without the stack cache. */
  readonly size: number;
  readonly stackBytes: number;
  /** Only a guarded program has these. */
  readonly pages: Uint8Array | undefined;

  constructor(words: Uint32Array, stackBytes = 0, pages?: Uint8Array) {
    this.pages = pages;
    this.words = words;
    this.size = words.length * 4 - stackBytes;
    this.stackBytes = stackBytes;
  }

  static ofSize(bytes: number, stackBytes = 0): Memory {
    return new Memory(new Uint32Array(Math.ceil((bytes + stackBytes) / 4)), stackBytes);
  }

  contains(address: number, length: number): boolean {
    return isMapped(address, length, this.size, this.stackBytes);
  }

  /** Where in `words` an address lies. */
  indexOf(address: number): number {
    return ((address | 0) < 0 ? (address & ~STACK_ADDRESS) + this.size : address) >>> 2;
  }

  /** `indexOf` for a signed address, or -1 unless a whole word is mapped there. */
  alignedIndexOf(address: number): number {
    if ((address & 3) !== 0) return -1;
    if (address >= 0) return address >= PAGE_BYTES && address < this.size ? address >> 2 : -1;
    const offset = address & ~STACK_ADDRESS;
    return offset < this.stackBytes ? (this.size + offset) >> 2 : -1;
  }

  read8(address: number): number {
    return (this.words[this.indexOf(address)] >>> (24 - 8 * (address & 3))) & 0xff;
  }

  read16(address: number): number {
    return (this.read8(address) << 8) | this.read8(address + 1);
  }

  read32(address: number): number {
    const index = this.indexOf(address);
    const skipped = 8 * (address & 3);
    if (skipped === 0) return this.words[index];
    return ((this.words[index] << skipped) | (this.words[index + 1] >>> (32 - skipped))) >>> 0;
  }

  write8(address: number, value: number): void {
    const shift = 24 - 8 * (address & 3);
    this.words[this.indexOf(address)] =
      (this.words[this.indexOf(address)] & ~(0xff << shift)) | ((value & 0xff) << shift);
  }

  write16(address: number, value: number): void {
    this.write8(address, value >>> 8);
    this.write8(address + 1, value);
  }

  write32(address: number, value: number): void {
    if ((address & 3) === 0) {
      this.words[this.indexOf(address)] = value;
    } else {
      this.write16(address, value >>> 16);
      this.write16(address + 2, value);
    }
  }

  readBytes(address: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (let i = 0; i < length; i++) bytes[i] = this.read8(address + i);
    return bytes;
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    if (address >= PAGE_TABLE) return this.pages!.set(bytes, address - PAGE_TABLE);
    for (let i = 0; i < bytes.length; i++) this.write8(address + i, bytes[i]);
  }

  /** Copies the program in `file` into a memory that is still all zeros. */
  load(segments: readonly Segment[], file: string): void {
    loadSegments(this, this.size, segments, file);
  }
}

/** Whether all `length` bytes from `address` lie in main memory, or all in the stack cache. */
export function isMapped(address: number, length: number, memoryBytes: number, stackBytes: number): boolean {
  if (address >= STACK_ADDRESS) return address + length <= STACK_ADDRESS + stackBytes;
  return address >= PAGE_BYTES && address + length <= memoryBytes;
}

/** Copies the program in `file` into any view of a memory of `memoryBytes` that is still all zeros. */
export function loadSegments(
  memory: ByteMemory,
  memoryBytes: number,
  segments: readonly Segment[],
  file: string,
): void {
  for (const { address, bytes, size } of segments) {
    if (size > 0 && !memory.contains(address, size)) {
      throw new UserError(
        `${file}: the segment at 0x${hexWord(address)} (${size} bytes) lies outside the machine's memory, ` +
          `which runs from 0x${hexWord(PAGE_BYTES)} to 0x${hexWord(memoryBytes - 1)}`,
      );
    }
    memory.writeBytes(address, bytes);
  }
}
