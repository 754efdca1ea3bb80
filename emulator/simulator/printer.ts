import type { PrintedValue } from '../../hdl/language/netlist/netlist.ts';
import { cellsOfPrint } from '../../hdl/language/netlist/sources.ts';
import { decodeScalar } from './host-values.ts';
import type { Instrumented } from './instrumented.ts';
import { Recorder } from './recorder.ts';
import { joinWords, type Storage, wordsFor } from './storage.ts';

/** A line has no newline at its end. */
export type LineReader = (line: string, cycle: number) => void;

/** One recorder for all of a design's `print`s, which keeps their lines in order. */
export function printRecorder(netlist: Instrumented, storage: Storage, onLine: LineReader): Recorder {
  const cells = [...new Set(netlist.prints.flatMap(cellsOfPrint))];
  let end = 0;
  const spans = new Map(cells.map((cell) => [cell, [end, (end += wordsFor(netlist.cells[cell].width))]]));

  function show(row: Uint32Array, { cell, radix, signed, enumeration }: PrintedValue): string {
    const { width } = netlist.cells[cell];
    const bits = joinWords(row.subarray(...spans.get(cell)!));
    if (radix === 10) return String(decodeScalar({ width, signed, enumeration }, bits));
    return bits.toString(radix).padStart(Math.ceil(width / Math.log2(radix)), '0');
  }

  return new Recorder(netlist, storage, { cells, when: netlist.printing }, (row, cycle) => {
    for (const { enable, parts } of netlist.prints) {
      if (!row[spans.get(enable)![0]]) continue;
      onLine(parts.map((part) => (typeof part === 'string' ? part : show(row, part))).join(''), cycle);
    }
  });
}
