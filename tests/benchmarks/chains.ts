/** What a long table of choices costs from its source to its first cycle, in every way of writing one. */
import { TestBench } from '../../emulator/simulator/index.ts';
import { type Component, elaborate } from '../../hdl/language/index.ts';
import { board } from '../../hdl/processor/system/board.ts';
import { standardMicrocode } from '../../microcode/index.ts';
import { answer, chain, CHAIN_KINDS } from '../hdl/language/chains.ts';
import { secondsFor } from './measuring/meters.ts';
import { printTable } from './measuring/report.ts';
import { MACHINE } from './measuring/workloads.ts';

/** Rows, and the runs of which the median is taken. */
const SIZES = [
  [300, 5],
  [3000, 3],
  [30_000, 1],
];

function median(runs: number, work: () => void): number {
  return Array.from({ length: runs }, () => secondsFor(work)).sort((a, b) => a - b)[runs >> 1];
}

function table(kind: string, rows: number): void {
  const bench = new TestBench(elaborate(chain(kind, rows)));
  bench.poke('key', rows - 1);
  bench.step();
  if (bench.peek('found') !== answer(rows - 1)) throw new Error(`${kind} gives the wrong row of ${rows}`);
}

const start = (design: Component): void => new TestBench(elaborate(design)).step();

export default async function chains(): Promise<void> {
  // The first design would otherwise pay for warming up the compiler.
  for (const kind of CHAIN_KINDS) table(kind, SIZES[0][0]);
  start(board(MACHINE, standardMicrocode()));
  const processor = median(5, () => start(board(MACHINE, standardMicrocode())));
  printTable([{ 'The processor, s': processor }]);
  printTable(
    CHAIN_KINDS.map((kind) => {
      const [small, middle, large] = SIZES.map(([rows, runs]) => median(runs, () => table(kind, rows)));
      return {
        Table: kind,
        '3,000 rows, s': middle,
        'Over 300': middle / small,
        '30,000 over 3,000': large / middle,
        'Over the processor': middle / processor,
      };
    }),
  );
}
