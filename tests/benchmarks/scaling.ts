/** What a design ten times as large costs to compile and to run. */
import { TestBench } from '../../emulator/simulator/index.ts';
import { hashChains } from '../../examples/hardware/hash-chains.ts';
import { elaborate } from '../../hdl/language/index.ts';
import { cpuSeconds, secondsFor } from './measuring/meters.ts';
import { printTable } from './measuring/report.ts';

const SIZES = [8, 80, 800];
const ROUNDS = 20;
/** Each design runs this many cycles of its lanes in a round, so that all take about as long. */
const LANE_CYCLES = 4e6;

function start(lanes: number) {
  const before = cpuSeconds();
  const bench = new TestBench(elaborate(hashChains(lanes)));
  bench.step();
  return { lanes, bench, first: cpuSeconds() - before, seconds: 0 };
}

export default async function scaling(): Promise<void> {
  // The first design would otherwise pay for warming up the compiler, which would flatter the others.
  for (let i = 0; i < 5; i++) start(SIZES[0]);
  const designs = SIZES.map(start);
  for (let round = -ROUNDS / 4; round < ROUNDS; round++) {
    for (const design of designs) {
      const seconds = secondsFor(() => design.bench.step(LANE_CYCLES / design.lanes));
      // In the early rounds V8 is still optimising the code.
      if (round >= 0) design.seconds += seconds;
    }
  }
  const cycleTimes = designs.map(({ lanes, seconds }) => (seconds * lanes) / (ROUNDS * LANE_CYCLES));
  printTable(
    designs.map(({ lanes, bench, first }, i) => ({
      Lanes: lanes,
      Cells: bench.netlist.cells.length,
      'First cycle, s': first,
      'Compiling ratio': i > 0 ? first / designs[i - 1].first : '',
      'A cycle, ns': 1e9 * cycleTimes[i],
      'Running ratio': i > 0 ? cycleTimes[i] / cycleTimes[i - 1] : '',
    })),
  );
}
