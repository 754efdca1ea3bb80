import { all, Bit, struct, uint, widthFor, type IntegerShape, type StructShape } from '../../language/index.ts';
import type { UInt } from '../../language/index.ts';
import { CACHE_BLOCK_BYTES } from '../architecture/instructions.ts';
import type { CacheParameters } from '../parts/parameters.ts';
import type { Access, Word } from './ports.ts';

type TagShape = StructShape<{ tag: IntegerShape<UInt>; dirty: typeof Bit; valid: typeof Bit }>;

/** How a cache divides an address, and how its RAMs are named and laid out. The host's view of memory uses it too. */
export class Geometry {
  readonly ways: number;
  readonly sets: number;
  readonly lineBytes: number;
  readonly lineWords: number;
  readonly wayWords: number;
  /** The address bits below the tag. */
  readonly tagShift: number;
  readonly Tag: TagShape;

  constructor({ bytes, lineBytes, ways }: CacheParameters) {
    this.ways = ways;
    this.sets = bytes / lineBytes / ways;
    this.lineBytes = lineBytes;
    this.lineWords = lineBytes / 4;
    this.wayWords = this.sets * this.lineWords;
    this.tagShift = Math.log2(bytes / ways);
    this.Tag = struct('Tag', { tag: uint(32 - this.tagShift), dirty: Bit, valid: Bit });
  }

  tagOf(address: Word): UInt {
    return address.high(32 - this.tagShift);
  }

  setOf(address: Word): UInt {
    return indexOf(address, this.lineBytes, this.sets);
  }

  /** Where the word lies in a way's RAM. */
  wordOf(address: Word): UInt {
    return indexOf(address, 4, this.wayWords);
  }

  /** The address of one word of the line that holds `address`. */
  inLine(address: Word, word: UInt): Word {
    return address.and(-this.lineBytes).or(word.zext(32).shl(2));
  }

  /** Which word of its line an address is. */
  placeInLine(address: Word): UInt {
    return indexOf(address, 4, this.lineWords);
  }

  /** The address of the next word in the same line, where the first follows the last. */
  following(address: Word): Word {
    return this.inLine(
      address,
      this.placeInLine(address)
        .add(1)
        .and(this.lineWords - 1),
    );
  }

  /** Whether the stores of a `dcbz` leave nothing of the line as it was. */
  isOverwritten({ command, wholeBlock }: Access): Bit {
    return all(wholeBlock, command.eq('store'), this.lineBytes <= CACHE_BLOCK_BYTES);
  }

  eachWay<T>(build: (way: number) => T): T[] {
    return Array.from({ length: this.ways }, (_, way) => build(way));
  }
}

export const tagRam = (way: number): string => `tags${way}`;
export const lineRam = (way: number): string => `lines${way}`;
/** A cache that overlaps its misses also has these. */
export const absentRam = (way: number): string => `absent${way}`;
export const BUFFER_RAM = 'buffer';

function indexOf(address: Word, unitBytes: number, count: number): UInt {
  return address
    .shr(Math.log2(unitBytes))
    .low(widthFor(count))
    .and(count - 1);
}
