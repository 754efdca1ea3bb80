/** Where a program was when it stopped, and how that is shown. */
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { printable, textRows } from '../output/text-table.ts';
import { formatLocation, type Location } from '../source/location.ts';

/** An instruction: the one at which the program stands, or a call in progress. */
export interface BacktraceEntry {
  readonly address: number;
  readonly procedure?: string;
  /** The column is 0 if the compiler gave none. */
  readonly location?: Location;
  /** A recursion makes the same call many times in a row. */
  readonly times: number;
}

export interface Whereabouts {
  /** From the youngest on. */
  readonly backtrace: readonly BacktraceEntry[];
  /** There are more calls than the backtrace has. */
  readonly truncated: boolean;
  /** By name, and unsigned: `r0` to `r31`, `cr`, `lr`, `ctr`, `xer`, `pc`, and the coprocessor's. */
  readonly registers: Readonly<Record<string, number>>;
}

export function formatPlace(location: Location): string {
  return location.column > 0 ? formatLocation(location) : `${location.file}:${location.line}`;
}

/** As a Scheme error shows it. */
export function formatBacktrace({ backtrace, truncated }: Whereabouts): string {
  const lines = backtrace.map(({ address, procedure = '?', location, times }, i) => {
    const place = location ? formatPlace(location) : `0x${hexWord(address)}`;
    return `${i === 0 ? 'in' : 'called from'} ${procedure} at ${place}${times > 1 ? ` (${times} times)` : ''}`;
  });
  return [...lines, ...(truncated ? ['...'] : [])].map((line) => `  ${printable(line)}\n`).join('');
}

const REGISTERS_IN_A_ROW = 4;

export function formatRegisters({ registers }: Whereabouts): string {
  const cells = Object.entries(registers).flatMap(([name, value]) => [name, hexWord(value)]);
  const rows: string[][] = [];
  while (cells.length > 0) rows.push(['', ...cells.splice(0, 2 * REGISTERS_IN_A_ROW)]);
  return textRows(rows);
}
