/** The trap routines and their assembler. docs/microcode.md describes them. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { DESCRIPTOR, EXPECTATIONS, HEAP_FRAME, STACK_FRAME } from '../hdl/processor/architecture/frames.ts';
import { STACK_ADDRESS, VECTORS } from '../hdl/processor/architecture/memory-map.ts';
import { CLOSURE, COPY_OFFSET, HEADER, IMMEDIATES, PAIR } from '../hdl/processor/architecture/objects.ts';
import { TAG_MASK, TAGS, TYPES, WORD_BYTES } from '../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../hdl/processor/architecture/registers.ts';
import { ROUTINE_CAUSES } from '../hdl/processor/architecture/traps.ts';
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

const VOCABULARY = {
  ...transfers,
  ...{ CLOSURE, COPY_OFFSET, HEADER, IMMEDIATES, PAIR, TAG_MASK, TAGS, TYPES, WORD_BYTES },
  ...{ DESCRIPTOR, EXPECTATIONS, HEAP_FRAME, STACK_FRAME },
  ...{ REGISTERS, STACK_ADDRESS, VECTORS },
};

/** What a user's module exports by default. It is given the vocabulary, so that it need import nothing. */
export type Replacement = (vocabulary: typeof VOCABULARY, standard: Routines) => Readonly<Record<string, Routine>>;

let standard: Microcode | undefined;

export function standardMicrocode(): Microcode {
  return (standard ??= assembleMicrocode(ROUTINES));
}

/** The standard microcode with some routines replaced, and perhaps subroutines for those added. */
export function replaceRoutines(replacement: Replacement): Microcode {
  const routines = replacement(VOCABULARY, ROUTINES);
  const names = Object.keys(routines ?? {});
  if (!names.some((name) => Object.hasOwn(ROUTINES, name))) {
    throw new MicrocodeError(
      `no routine is replaced; return an object with one of ${Object.keys(ROUTINES).join(', ')}`,
    );
  }
  const microcode = assembleMicrocode({ ...ROUTINES, ...routines });
  const isUsers = (name: string): boolean => Object.hasOwn(routines, name) && routines[name] !== ROUTINES[name];
  const replaced = ROUTINE_CAUSES.filter((cause) => routinesFrom(microcode, microcode.entries[cause]).some(isUsers));
  return { ...microcode, replaced };
}

/** The routine of each step that can follow from an address. */
function routinesFrom({ lines }: Microcode, entry: number): string[] {
  const reached = new Set([entry]);
  for (const address of reached) {
    const { flow, next, target } = lines[address].fields;
    for (const onward of [next, target]) if (onward !== undefined) reached.add(Number(onward));
    if (flow === 'call') reached.add(address + 1);
  }
  return [...reached].map((address) => lines[address].routine);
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
