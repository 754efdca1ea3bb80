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
  /** The indices of those in its procedure that can come next. */
  readonly successors: readonly number[];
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
  return new DataView(section.buffer, section.byteOffset).getUint32(offset);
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

export function instructionsOf({ executable }: SchemeExecutable, { address, bytes }: ProcedureSpan): Instruction[] {
  const text = executable.sections.get('.text');
  const length = Math.floor(bytes / 4);
  return Array.from({ length }, (_, index) => {
    const word = wordFor(text, address + 4 * index);
    const decoded = decode(word);
    const { mnemonic = 'tw' } = decoded?.row ?? {};
    const [first, , last = first] = decoded?.operands ?? [];
    const isBranch = ['b', 'bc', 'bclr', 'bcctr'].includes(mnemonic);
    const isCall = isBranch && (word & LK) !== 0;
    const leaves = isBranch ? mnemonic === 'b' || (first & ALWAYS) === ALWAYS : ['tw', 'rfi'].includes(mnemonic);
    const successors = [
      ...(isCall || !leaves ? [index + 1] : []),
      ...(!isCall && (mnemonic === 'b' || mnemonic === 'bc') ? [index + last / 4] : []),
    ];
    return { decoded, isCall, successors: successors.filter((next) => 0 <= next && next < length) };
  });
}
