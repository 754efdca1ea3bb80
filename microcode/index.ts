/** The trap routines and their assembler. docs/microcode.md describes them. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { assembleMicrocode, MicrocodeError, type Microcode } from './assembler/assemble.ts';
import type { Routine, Routines } from './assembler/source.ts';
import * as transfers from './assembler/transfers.ts';
import { capture, overflow, spill, throwing, underflow } from './routines/frames.ts';
import { eviction, forwarding, move, scan } from './routines/objects.ts';
import { result } from './routines/result.ts';

export { assembleMicrocode, MicrocodeError, transfers };
export type { Microcode, Routine, Routines };
export { listMicrocode, microLabels } from './assembler/listing.ts';

export const ROUTINES: Routines = {
  forwarding,
  eviction,
  result,
  overflow,
  capture,
  throw: throwing,
  underflow,
  move,
  scan,
  spill,
};

/** What a user's module exports by default. It is given the vocabulary, so that it need import nothing. */
export type Replacement = (vocabulary: typeof transfers, standard: Routines) => Readonly<Record<string, Routine>>;

let standard: Microcode | undefined;

export function standardMicrocode(): Microcode {
  return (standard ??= assembleMicrocode(ROUTINES));
}

/** The standard microcode with some routines replaced, and perhaps subroutines for those added. */
export function replaceRoutines(replacement: Replacement): Microcode {
  const routines = replacement(transfers, ROUTINES);
  const names = Object.keys(routines ?? {});
  if (!names.some((name) => Object.hasOwn(ROUTINES, name))) {
    throw new MicrocodeError(
      `no routine is replaced; return an object with one of ${Object.keys(ROUTINES).join(', ')}`,
    );
  }
  return assembleMicrocode({ ...ROUTINES, ...routines });
}

/** Runs the user's module at `file`, whose default export is a `Replacement`. */
export async function loadMicrocode(file: string): Promise<Microcode> {
  if (!existsSync(file)) throw new MicrocodeError(`${file}: no such file`);
  try {
    const { default: replacement } = await import(pathToFileURL(resolve(file)).href);
    if (typeof replacement !== 'function')
      throw new Error('its default export must be a function that returns routines');
    return replaceRoutines(replacement);
  } catch (error) {
    throw new MicrocodeError(`${file}: ${error instanceof Error ? error.message : String(error)}`);
  }
}
