/** The trap log, as text or as JSON Lines. */
import type { BenchEngine } from '../../emulator/engines/history.ts';
import type { Recording } from '../../emulator/simulator/index.ts';
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { TextFile } from '../../waveforms/vcd/text-file.ts';
import { printable } from '../output/text-table.ts';
import { closeAll } from '../run/close-all.ts';
import type { CodeMap } from '../program/code-map.ts';
import { followTraps, type TrapEvent } from './trap-events.ts';

const TRAP_LOG_VERSION = 1;

/** The log is written as the run goes, so its columns cannot wait for their widest entries. A negative width aligns right. */
const COLUMNS: readonly (readonly [title: string, width: number, text: (event: TrapEvent) => string | number])[] = [
  ['cycle', -10, ({ cycle }) => cycle],
  ['event', 16, ({ event, number }) => `${event}:${number}`],
  ['reason', 9, ({ reason }) => reason ?? ''],
  ['cycles', -6, ({ cycles }) => cycles],
  ['words', -5, ({ words }) => words],
  ['from', 8, ({ from }) => (from === null ? '' : hexWord(from))],
  ['to', 8, ({ to }) => (to === null ? '' : hexWord(to))],
  ['place', 40, placeOf],
  ['object', 0, ({ object }) => object ?? ''],
];

function placeOf({ file, line, procedure, pc }: TrapEvent): string {
  return [file === null ? hexWord(pc) : `${file}:${line}`, ...(procedure === null ? [] : [procedure])].join(' in ');
}

function textLine(cells: readonly (string | number)[]): string {
  const padded = cells.map((cell, i) => {
    const [text, width] = [printable(String(cell)), COLUMNS[i][1]];
    return width < 0 ? text.padStart(-width) : text.padEnd(width);
  });
  return `${padded.join('  ').trimEnd()}\n`;
}

/** A name that ends in `.jsonl` gives JSON Lines. Each has the version, so that it survives `grep`. */
export function openTrapLog(path: string, engine: BenchEngine, code: CodeMap): Recording {
  const file = new TextFile(path);
  const isJson = path.endsWith('.jsonl');
  if (!isJson) file.write(textLine(COLUMNS.map(([title]) => title)));
  const following = followTraps(engine, code, (event) => {
    if (isJson) file.write(`${JSON.stringify({ version: TRAP_LOG_VERSION, ...event })}\n`);
    else file.write(textLine(COLUMNS.map(([, , text]) => text(event))));
  });
  return { close: () => closeAll([file, following]) };
}
