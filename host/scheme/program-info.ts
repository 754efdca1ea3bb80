/** What an executable made from Scheme tells the tools that run it. It lies in a section that is never loaded. */
import type { LineTable } from '../assembler/line-table.ts';
import type { Target } from './target.ts';

export const PROGRAM_INFO_SECTION = '.flophouse';

/** Why a trap, or a call of a software handler, moves objects to the heap. */
export type EvictionReason = 'store' | 'return' | 'tail call' | 'capture' | 'overflow';

export interface ProgramInfo {
  readonly target: Target;
  /** One `LABEL` byte for each instruction from `MEMORY_MAP.text` on. */
  readonly labels: Uint8Array;
  /** The user's source line behind each address. Library code has none, unless it is inlined in the user's. */
  readonly lines: LineTable;
  /** The text of the user's files, by the names in `lines`. */
  readonly sources: ReadonlyMap<string, string>;
  /** In order of address. Each runs up to the next. */
  readonly procedures: readonly { readonly name: string; readonly address: number; readonly library: boolean }[];
  /** Once the instruction at `address` has retired, `register` points at a new object, whose header is in place. */
  readonly allocations: readonly { readonly address: number; readonly register: number }[];
  /** The instructions that may trap to move objects, or call a software handler that does. */
  readonly evictions: readonly { readonly address: number; readonly reason: EvictionReason }[];
}

export function encodeProgramInfo(info: ProgramInfo): Uint8Array {
  const files = [...info.sources.keys()];
  const stored = {
    version: 1,
    ...info,
    labels: Buffer.from(info.labels).toString('base64'),
    lines: info.lines.map(({ address, location: at }) =>
      at ? [address, files.indexOf(at.file), at.line, at.column] : [address],
    ),
    sources: [...info.sources],
  };
  return Buffer.from(JSON.stringify(stored));
}
