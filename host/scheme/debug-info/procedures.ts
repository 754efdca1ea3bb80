/**
 * The procedures of a Scheme executable, and how control flows in them. All that a debugger is told comes from the
 * finished code, so a compilation that nobody debugs pays nothing, and an old executable can be debugged too.
 */
import { decode, type Decoded } from '../../../hdl/processor/architecture/decoding.ts';
import { LK } from '../../../hdl/processor/architecture/fields.ts';
import { MEMORY_MAP } from '../../../hdl/processor/architecture/memory-map.ts';
import { ACTIVITIES, LABEL } from '../../../hdl/processor/architecture/traps.ts';
import type { ElfSymbol } from '../../elf/format.ts';
import type { Executable } from '../../elf/load.ts';
import type { ProgramInfo } from '../compiler/program-info.ts';

export interface SchemeExecutable {
  readonly executable: Executable;
  readonly info: ProgramInfo;
}

export interface Instruction {
  readonly decoded: Decoded | undefined;
  readonly isCall: boolean;
  /** How many instructions away are those that can come next. They may lie in another procedure. */
  readonly onward: readonly number[];
}

export interface ProcedureSpan {
  readonly name: string;
  readonly library: boolean;
  readonly address: number;
  readonly bytes: number;
  /** The indices of the instructions at which calls arrive: the first, and the start of each clause. */
  readonly entries: readonly number[];
}

/** The bits of a branch's first operand that have it test neither a condition nor the count. */
const ALWAYS = 0x14;

/** Whether an instruction belongs to the handling of a trap or to a collection. */
export function isHandlerCode(labels: Uint8Array, address: number): boolean {
  const activity = ACTIVITIES.at((labels[(address - MEMORY_MAP.text) / 4] ?? 0) & LABEL.activityMask);
  return activity !== 'program' && activity !== 'check';
}

/** A word of one of the sections that run parallel to the text, or 0. */
export function wordFor(section: Uint8Array | undefined, address: number): number {
  const offset = address - MEMORY_MAP.text;
  if (!section || offset < 0 || offset + 4 > section.length) return 0;
  return (
    ((section[offset] << 24) | (section[offset + 1] << 16) | (section[offset + 2] << 8) | section[offset + 3]) >>> 0
  );
}

/** The cell of each global variable. The user's come first. */
export function globalsOf({ symbols }: Executable): ElfSymbol[] {
  return symbols.filter(({ address }) => MEMORY_MAP.statics <= address && address < MEMORY_MAP.text);
}

/** In order of address. */
export function proceduresOf({ executable, info }: SchemeExecutable): ProcedureSpan[] {
  const end = MEMORY_MAP.text + (executable.sections.get('.text')?.length ?? 0);
  const symbols = new Set(executable.symbols.map(({ address }) => address));
  return info.procedures.flatMap(({ name, library, address }, i) => {
    const bytes = Math.min(info.procedures.at(i + 1)?.address ?? end, end) - address;
    if (bytes <= 0 || address < MEMORY_MAP.text) return [];
    const entries = [0];
    for (let index = 1; 4 * index < bytes; index++) if (symbols.has(address + 4 * index)) entries.push(index);
    return [{ name, library, address, bytes, entries }];
  });
}

/** Compiled code repeats a few words many times. */
export function instructionReader({ sections }: Executable): (procedure: ProcedureSpan) => Instruction[] {
  const text = sections.get('.text');
  const known = new Map<number, Instruction>();
  return ({ address, bytes }) =>
    Array.from({ length: bytes / 4 }, (_, index) => {
      const word = wordFor(text, address + 4 * index);
      return known.get(word) ?? known.set(word, instructionOf(word)).get(word)!;
    });
}

function instructionOf(word: number): Instruction {
  const decoded = decode(word);
  const { mnemonic = 'tw' } = decoded?.row ?? {};
  const [first, , last = first] = decoded?.operands ?? [];
  const isBranch = ['b', 'bc', 'bclr', 'bcctr'].includes(mnemonic);
  const isCall = isBranch && (word & LK) !== 0;
  const leaves = isBranch ? mnemonic === 'b' || (first & ALWAYS) === ALWAYS : ['tw', 'rfi'].includes(mnemonic);
  const jumps = !isCall && (mnemonic === 'b' || mnemonic === 'bc');
  return { decoded, isCall, onward: [...(isCall || !leaves ? [1] : []), ...(jumps ? [last / 4] : [])] };
}
