import { CACHE_BLOCK_BYTES } from '../../hdl/processor/architecture/instructions.ts';
import { PAGE_BYTES } from '../../hdl/processor/architecture/memory-map.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import type { ByteMemory } from './memory.ts';

export interface ProcessStart {
  /** The stack lies just below this address. */
  readonly top: number;
  readonly entry: number;
  /** The program's name, then its arguments. */
  readonly args: readonly string[];
  /** Strings of the form `NAME=value`. */
  readonly environment?: readonly string[];
}

/** The keys of the auxiliary vector. */
const AT = { NULL: 0, PAGESZ: 6, ENTRY: 9, DCACHEBSIZE: 19, ICACHEBSIZE: 20, RANDOM: 25 } as const;

/** The bytes that AT_RANDOM points at. They stay zero, so that every run is the same. */
const RANDOM_BYTES = 16;

/** Writes argc, argv, envp and the auxiliary vector as Linux does, and returns r1, which points at argc. */
export function buildProcessStack(
  memory: Omit<ByteMemory, 'readBytes'>,
  { top, entry, args, environment = [] }: ProcessStart,
): number {
  const strings = [...args, ...environment].map((text) => Buffer.from(`${text}\0`));
  const random = top - RANDOM_BYTES;
  let next = random;
  const addresses = strings
    .toReversed()
    .map(({ length }) => (next -= length))
    .reverse();
  const auxiliary = [
    [AT.DCACHEBSIZE, CACHE_BLOCK_BYTES],
    [AT.ICACHEBSIZE, CACHE_BLOCK_BYTES],
    [AT.PAGESZ, PAGE_BYTES],
    [AT.ENTRY, entry],
    [AT.RANDOM, random],
    [AT.NULL, 0],
  ];
  const words = [args.length, ...addresses.toSpliced(args.length, 0, 0), 0, ...auxiliary.flat()];
  const stackPointer = Math.floor((next - 4 * words.length) / 16) * 16;
  if (!memory.contains(stackPointer, top - stackPointer)) {
    throw new UserError(`the program's arguments and environment (${top - stackPointer} bytes) do not fit in memory`);
  }
  const image = Buffer.alloc(top - stackPointer);
  words.forEach((word, i) => image.writeUInt32BE(word, 4 * i));
  strings.forEach((bytes, i) => image.set(bytes, addresses[i] - stackPointer));
  memory.writeBytes(stackPointer, image);
  return stackPointer;
}
