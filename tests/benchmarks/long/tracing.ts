/** What a triggered window and a full dump cost. It needs Verilator. `TRACING_CYCLES` shortens the long run. */
import { deepStrictEqual } from 'node:assert';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, CapturedStreams, run } from '../../../host/index.ts';
import { EXIT_STATUS } from '../../../host/run/exit-status.ts';
import { nodeArguments } from '../../../host/installation.ts';
import { tracedByVerilator } from '../../peers/waveforms/verilator-trace.ts';
import { megabytes } from '../measuring/meters.ts';
import { printTable, show } from '../measuring/report.ts';

const LONG_RUN = Number(process.env.TRACING_CYCLES ?? 50e6);
const DUMPED_CYCLES = Math.ceil(LONG_RUN / 25);
const ROUNDS = 5;

/** It never ends, and it evicts, overflows, underflows, misses in the caches and collects. */
const SOURCE = `
  (define kept '())
  (define (keep! x) (set! kept (cons x kept)))
  (define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
  (define (count-down n) (if (= n 0) '() (cons n (count-down (- n 1)))))
  (let turn ()
    (set! kept '())
    (keep! (fib 16))
    (for-each keep! (count-down 1200))
    (turn))`;

type Program = { file: string; bytes: Uint8Array };

async function secondsOf(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1e3;
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The medians of some rounds, each of which times both. */
function summary(Measure: string, rounds: [number, number][]) {
  const ratios = rounds.map(([a, b]) => a / b);
  return {
    Measure,
    Seconds: median(rounds.map(([a]) => a)),
    Against: median(rounds.map(([, b]) => b)),
    Ratio: median(ratios),
    Range: `${show(Math.min(...ratios))} to ${show(Math.max(...ratios))}`,
  };
}

/** Each run is a process of its own, so that none inherits another's compiled code. */
function command({ file }: Program, cycles: number, ...options: string[]): void {
  const words = [...nodeArguments('host/cli/main'), 'run', file, '--max-cycles', `${cycles}`, ...options];
  deepStrictEqual(spawnSync(process.execPath, words).status, EXIT_STATUS.cycleLimit);
}

async function window(program: Program, folder: string) {
  const stats = join(folder, 'stats.json');
  const rounds: [number, number][] = [];
  while (rounds.length < ROUNDS) {
    const plain = await secondsOf(() => command(program, LONG_RUN, '--stats', stats));
    const last = `eviction:${JSON.parse(readFileSync(stats, 'utf8')).traps.eviction}`;
    const vcd = join(folder, `window${rounds.length}.vcd`);
    rounds.push([
      await secondsOf(() => command(program, LONG_RUN, '--trigger', last, '--window', '100:99', '--vcd', vcd)),
      plain,
    ]);
    statSync(vcd);
  }
  return summary(`200 cycles at the end of ${LONG_RUN}, against no trace`, rounds);
}

async function fullDump(program: Program, folder: string) {
  const vcd = join(folder, 'run.vcd');
  const sizes = [0, 0];
  const timed = async (side: number, work: () => unknown) => {
    const seconds = await secondsOf(work);
    sizes[side] = statSync(vcd).size / 2 ** 20;
    rmSync(vcd);
    return seconds;
  };
  const startUps: number[] = [];
  const rounds: [number, number][] = [];
  while (rounds.length < ROUNDS) {
    const dump = (cycles: number) => timed(0, () => command(program, cycles, '--vcd', vcd, '--max-dump', '8G'));
    startUps.push(await dump(1));
    const ours = await dump(DUMPED_CYCLES);
    const { finish } = await tracedByVerilator(program, { maxCycles: DUMPED_CYCLES }, vcd);
    rounds.push([ours, await timed(1, finish)]);
  }
  console.log(`Our dump has ${show(sizes[0])} MB, and Verilator's ${show(sizes[1])}.`);
  for (const maxCycles of [DUMPED_CYCLES / 10, DUMPED_CYCLES]) {
    await run(program, { maxCycles, vcd, maxDump: 2 ** 33, streams: new CapturedStreams() });
    console.log(`After dumping ${maxCycles} cycles, the peak is ${megabytes('peak')} MB.`);
  }
  const running = rounds.map(([ours, theirs], i): [number, number] => [ours - startUps[i], theirs]);
  return [
    summary(`A dump of ${DUMPED_CYCLES} cycles, against Verilator's`, rounds),
    summary('The same, less a dump of one cycle', running),
  ];
}

export default async function tracing(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'flophouse-'));
  const program = { file: join(folder, 'turns'), bytes: (await build({ file: 'turns.scm', text: SOURCE })).elf };
  try {
    writeFileSync(program.file, program.bytes);
    printTable([await window(program, folder), ...(await fullDump(program, folder))]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
