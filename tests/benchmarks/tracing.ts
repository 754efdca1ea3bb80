/** What a triggered window and a full dump cost. It needs Verilator. `TRACING_CYCLES` shortens the long run. */
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build, CapturedStreams, run, type RunOptions } from '../../host/index.ts';
import { tracedByVerilator } from '../peers/waveforms/verilator-trace.ts';

const LONG_RUN = Number(process.env.TRACING_CYCLES ?? 50e6);
const DUMPED_CYCLES = Math.ceil(LONG_RUN / 50);
const ROUNDS = 2;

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

interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  /** The most resident memory that was seen, above what there was at the start. */
  readonly megabytes: number;
}

async function costOf(work: () => Promise<unknown>): Promise<Cost> {
  const [start, cpu, rss] = [performance.now(), process.cpuUsage(), process.memoryUsage.rss()];
  let peak = rss;
  const sampler = setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 100);
  await work().finally(() => clearInterval(sampler));
  const { user, system } = process.cpuUsage(cpu);
  return {
    seconds: (performance.now() - start) / 1e3,
    cpuSeconds: (user + system) / 1e6,
    megabytes: (peak - rss) / 2 ** 20,
  };
}

const ratio = (a: number, b: number): string => `${(a / b).toFixed(2)} (${a.toFixed(1)} s, ${b.toFixed(1)} s)`;

export default async function tracing(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'flophouse-'));
  const vcd = join(folder, 'run.vcd');
  const program = { file: 'turns', bytes: (await build({ file: 'turns.scm', text: SOURCE })).elf };
  const runWith = (options: RunOptions) => run(program, { ...options, streams: new CapturedStreams() });
  const dumped = () => `${(statSync(vcd).size / 2 ** 20).toFixed(0)} MB`;
  try {
    // Neither of the timed runs should pay for loading the simulator.
    await runWith({ maxCycles: 1000, trigger: 'end', vcd });
    let [evictions, fired] = [0, 0];
    const [plain, windowed]: Cost[][] = [[], []];
    const untraced = async () => (evictions = (await runWith({ maxCycles: LONG_RUN })).statistics.traps.eviction);
    const triggered = async () => {
      const trigger = `eviction:${evictions}`;
      fired = (await runWith({ maxCycles: LONG_RUN, trigger, window: '100:99', vcd })).captured!.triggerCycle!;
    };
    for (let round = 0; round < ROUNDS; round++) {
      plain.push(await costOf(untraced));
      windowed.push(await costOf(triggered));
    }
    const leastRatio = (measure: keyof Cost) => {
      const [a, b] = [windowed, plain].map((costs) => Math.min(...costs.map((cost) => cost[measure])));
      return ratio(a, b);
    };
    console.log(
      `tracing: 200 cycles around the last of ${evictions} evictions, in cycle ${fired} of ${LONG_RUN}, over no trace: ` +
        `time ${leastRatio('seconds')}, CPU time ${leastRatio('cpuSeconds')}`,
    );

    const dump = (maxCycles: number) => costOf(() => runWith({ maxCycles, vcd, maxDump: 2 ** 40 }));
    const short = await dump(Math.ceil(DUMPED_CYCLES / 10));
    const ours = await dump(DUMPED_CYCLES);
    const size = dumped();
    rmSync(vcd);
    const { finish } = await tracedByVerilator(program, { maxCycles: DUMPED_CYCLES }, vcd);
    const theirs = await costOf(finish);
    console.log(
      `tracing: a dump of ${DUMPED_CYCLES} cycles with our start-up (${size}), over Verilator's --trace without its ` +
        `build (${dumped()}): time ${ratio(ours.seconds, theirs.seconds)}`,
    );
    const steady = ((ours.seconds - short.seconds) * 10) / 9;
    console.log(
      `tracing: the same without our start-up, which a tenth of the dump shows: time ${ratio(steady, theirs.seconds)}`,
    );
    console.log(
      `tracing: that dump took ${ours.megabytes.toFixed(0)} MB of memory, and a tenth of it ${short.megabytes.toFixed(0)} MB`,
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
