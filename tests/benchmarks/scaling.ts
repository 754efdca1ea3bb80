/** What a design ten times as large costs to compile and to run. */
import { TestBench } from '../../emulator/simulator/index.ts';
import { hashChains } from '../../examples/hardware/hash-chains.ts';
import { elaborate } from '../../hdl/index.ts';
import { cpuSeconds, secondsFor } from './measuring/meters.ts';
import { printTable } from './measuring/report.ts';

const LANES = 8;
const CYCLES = 500_000;

function measure(lanes: number): Record<string, number> {
  const start = cpuSeconds();
  const bench = new TestBench(elaborate(hashChains(lanes)));
  bench.step();
  const first = cpuSeconds() - start;
  // Meanwhile V8 optimises the code.
  const warming = secondsFor(() => bench.step(CYCLES));
  const running = secondsFor(() => bench.step(CYCLES));
  return {
    Lanes: lanes,
    Cells: bench.netlist.cells.length,
    'First cycle, s': first,
    'Warming up, s': warming,
    'Running, s': running,
  };
}

export default async function scaling(): Promise<void> {
  // The first design would otherwise pay for warming up the compiler, which would flatter the second.
  new TestBench(elaborate(hashChains(LANES))).step();
  const [small, large] = [LANES, 10 * LANES].map(measure);
  const ratios = Object.fromEntries(Object.keys(small).map((key) => [key, large[key] / small[key]]));
  printTable([small, large, { ...ratios, Lanes: 'ratio' }]);
}
