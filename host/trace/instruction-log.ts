/** A line for each instruction that retires, with what it wrote. A trap, and each write of its routine, has one too. */
import { columns } from '../../emulator/engines/columns.ts';
import { disassemble, hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { XER_BITS } from '../../hdl/processor/architecture/special-registers.ts';
import { TRAP_CAUSES } from '../../hdl/processor/architecture/traps.ts';
import { SIGNALS } from '../../hdl/processor/system/signals.ts';
import { TextFile } from '../../waveforms/vcd/text-file.ts';
import { printable } from '../output/text-table.ts';
import { closeAll } from '../run/close-all.ts';
import type { Output, Scene } from './scene.ts';
import { reportFull } from './size-limit.ts';

const { stages, trap, registerWrite, specials, xer, mainWrite, sideWrite } = SIGNALS;
const { paths, at } = columns({
  retires: stages.writeBack.valid,
  pc: stages.writeBack.pc,
  word: stages.writeBack.word,
  traps: trap.valid,
  cause: trap.cause,
  handled: SIGNALS.handled,
  writes: registerWrite.valid,
  register: registerWrite.register,
  value: registerWrite.value,
  ...specials,
  ...xer,
});
const PORTS = [mainWrite, sideWrite].flatMap(({ valid, address, data, lanes }) => [valid, address, data, lanes]);

function textLine(cycle: number | string, address: string, instruction: string, wrote: string, place: string): string {
  const cells = [String(cycle).padStart(10), address.padEnd(8), instruction.padEnd(28), wrote.padEnd(32), place];
  return `${printable(cells.join('  ').trimEnd())}\n`;
}

/** Only the bytes that change, as in `[0a000079]=ff`. Lane 3 has the lowest address. */
function storeText(address: number, data: number, lanes: number): string {
  const offsets = [0, 1, 2, 3].filter((offset) => lanes & (8 >> offset));
  const bytes = hexWord(data).slice(2 * offsets[0], 2 * offsets.at(-1)! + 2);
  return `[${hexWord((address & ~3) + offsets[0])}]=${bytes}`;
}

function specialsIn(row: Uint32Array): Record<string, number> {
  const flags = row[at.so] * XER_BITS.so + row[at.ov] * XER_BITS.ov + row[at.ca] * XER_BITS.ca;
  return { lr: row[at.lr], ctr: row[at.ctr], cr: row[at.cr], xer: flags + row[at.byteCount] };
}

export function openInstructionLog(path: string, scene: Scene): Output {
  const { engine, window, code, maxBytes } = scene;
  const file = new TextFile(path);
  file.write(textLine('cycle', 'address', 'instruction', 'wrote', 'place'));

  let wrote: string[] = [];
  let previous: Record<string, number> | undefined;
  let inRoutine = false;
  let lastCycle = window.first;
  let full = false;

  function placeOf(pc: number): string {
    const [line, procedure] = [code.lineAt(pc), code.procedureAt(pc)?.name];
    const where = [line && `${line.file}:${line.line}`, procedure].filter(Boolean).join(' in ');
    return line?.text ? `${where}: ${line.text}` : where;
  }

  /** Takes all that has been written since the previous line. */
  function log(cycle: number, instruction: () => string, pc?: number): void {
    const writes = wrote.join(' ');
    wrote = [];
    if (full || cycle < window.first || cycle > window.last) return;
    const [address, place] = pc === undefined ? ['', ''] : [hexWord(pc), placeOf(pc)];
    const line = textLine(cycle, address, instruction(), writes, place);
    full = file.bytes + Buffer.byteLength(line) > maxBytes;
    if (full) return;
    file.write(line);
    lastCycle = cycle;
  }

  function onRow(row: Uint32Array, cycle: number): void {
    const [pc, word] = [row[at.pc], row[at.word]];
    if (row[at.writes]) wrote.push(`r${row[at.register]}=${hexWord(row[at.value])}`);
    const now = specialsIn(row);
    for (const name in previous) if (now[name] !== previous[name]) wrote.push(`${name}=${hexWord(now[name])}`);
    previous = now;

    if (row[at.retires]) {
      log(cycle, () => (code.wordAt(pc) === word ? code.instructionAt(pc)! : disassemble(word, pc)), pc);
    }
    if (row[at.traps]) log(cycle, () => `(${TRAP_CAUSES[row[at.cause]]} trap)`, pc);
    inRoutine ||= row[at.traps] === 1;
    // A store is made a stage before its instruction retires, so it belongs to whatever completes next.
    const stores = [paths.length, paths.length + 4].flatMap((port) =>
      row[port] ? [storeText(row[port + 1], row[port + 2], row[port + 3])] : [],
    );
    if (!row[at.handled]) wrote.push(...stores.splice(0));
    if ((inRoutine || row[at.handled]) && wrote.length > 0) log(cycle, () => '(routine)');
    inRoutine &&= !row[at.handled];
    wrote.push(...stores);
  }

  const recording = engine.bench.record([...paths, ...PORTS], onRow, SIGNALS.eventful);
  return {
    get full() {
      return full;
    },
    close: () => closeAll([file, { close: () => void (full && reportFull(path, lastCycle, scene)) }, recording]),
  };
}
