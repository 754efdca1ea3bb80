/** Our simulator against Verilator: the same netlist and programs, a slice of cycles on each in turn. */
import { deepStrictEqual } from 'node:assert';
import { rmSync } from 'node:fs';
import { BoardEngine, hostPaths } from '../../emulator/engines/rtl/board-engine.ts';
import type { BoardSimulation } from '../../emulator/engines/rtl/simulation.ts';
import { VerilatedBench } from '../../emulator/engines/verilator/bench.ts';
import { buildWithVerilator } from '../../emulator/engines/verilator/verilate.ts';
import { TestBench } from '../../emulator/simulator/index.ts';
import { scratchFolder } from '../../emulator/tools/cache.ts';
import { hashChains } from '../../examples/hardware/hash-chains.ts';
import { elaborate, type Netlist } from '../../hdl/language/index.ts';
import { board } from '../../hdl/processor/system/board.ts';
import { SIGNALS } from '../../hdl/processor/system/signals.ts';
import { standardMicrocode } from '../../microcode/index.ts';
import {
  cpuSeconds,
  cpuSecondsOf,
  endedChildrenSeconds,
  latestChild,
  megabytes,
  secondsFor,
} from './measuring/meters.ts';
import { geometricMean, printTable, show } from './measuring/report.ts';
import { driver, MACHINE, WORKLOADS, type Workload } from './measuring/workloads.ts';

/** In tens of millions of cycles, roughly. */
const LENGTH = Number(process.env.LENGTH ?? 4);
const SLICE = 1_000_000;

type Bench = BoardSimulation & Pick<TestBench, 'peekBits'>;

/** Sets a bench going. Each call of the result runs a slice, and the last returns all that the two must agree on. */
type Contest = (bench: Bench) => () => unknown;

function program(workload: Workload): Contest {
  return (bench) => {
    const engine = new BoardEngine(bench, MACHINE, workload.image);
    const run = driver(engine, workload);
    return () => {
      const output = run(SLICE);
      return output === undefined ? undefined : { output, counters: engine.counters() };
    };
  };
}

const hashing: Contest = (bench) => () => {
  bench.step(SLICE);
  return bench.cycle < LENGTH * 1e7 ? undefined : bench.peekBits('checksum');
};

export default async function verilator(): Promise<void> {
  const cache = scratchFolder();
  const starts: Record<string, string | number>[] = [];

  /** Builds a design both ways, and returns a function that races them. */
  async function prepare(design: string, make: () => Netlist, read: string[], until?: string) {
    const first = secondsFor(() => {
      const bench = new TestBench(make());
      if (until) bench.run(1, until);
      else bench.step();
    });
    const before = cpuSeconds() + endedChildrenSeconds();
    const build = await buildWithVerilator(make(), { read, cache });
    const building = cpuSeconds() + endedChildrenSeconds() - before;
    starts.push({ Design: design, 'Ours, s': first, 'Verilator, s': building, Ratio: building / first });
    // A fresh netlist, so that no race inherits code from another.
    return (name: string, contest: Contest) => race(name, contest, new TestBench(make()), new VerilatedBench(build));
  }

  try {
    const makeBoard = (): Netlist => elaborate(board(MACHINE, standardMicrocode()));
    const onBoard = await prepare('processor', makeBoard, hostPaths(MACHINE, makeBoard()), SIGNALS.stopped);
    const rows = [];
    for (const [name, make] of Object.entries(WORKLOADS)) rows.push(onBoard(name, program(await make(LENGTH))));
    rows.push((await prepare('SHA-256', () => elaborate(hashChains()), []))('SHA-256', hashing));
    printTable(rows);
    const [whole, late] = (['Ratio', 'Last quarter'] as const).map((key) => geometricMean(rows.map((row) => row[key])));
    console.log(`Geometric mean: ${show(whole)}, and ${show(late)} in the last quarter\n\nTo the first cycle:\n`);
    printTable(starts);
  } finally {
    rmSync(cache, { recursive: true, force: true });
  }
}

/** Verilator is charged with its own process alone, and we with all of ours. */
function race(name: string, contest: Contest, ours: TestBench, theirs: VerilatedBench) {
  try {
    const pid = latestChild();
    const [runOurs, runTheirs] = [ours, theirs].map(contest);
    const slices: { ours: number; theirs: number }[] = [];
    for (let result; result === undefined;) {
      // Our compiler's threads may work on during Verilator's slice.
      const before = { ours: cpuSeconds(), theirs: cpuSecondsOf(pid) };
      result = runOurs();
      deepStrictEqual([result, ours.cycle], [runTheirs(), theirs.cycle]);
      slices.push({ ours: cpuSeconds() - before.ours, theirs: cpuSecondsOf(pid) - before.theirs });
    }
    const total = (side: 'ours' | 'theirs', from = 0): number =>
      slices.slice(Math.floor(from * slices.length)).reduce((sum, slice) => sum + slice[side], 0);
    const millions = ours.cycle / 1e6;
    return {
      Program: name,
      'Million cycles': millions,
      'Ours, MHz': millions / total('ours'),
      'Verilator, MHz': millions / total('theirs'),
      Ratio: total('theirs') / total('ours'),
      'Last quarter': total('theirs', 0.75) / total('ours', 0.75),
      'Our peak MB': megabytes('peak'),
      'Its peak MB': megabytes('peak', pid),
    };
  } finally {
    theirs.close();
  }
}
