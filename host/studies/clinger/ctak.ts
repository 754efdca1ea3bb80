/** Clinger's Figure 7. */
import type { StrategyName } from '../../scheme/compiler/strategies/index.ts';
import { TARGET_CHOICES } from '../../scheme/compiler/target.ts';
import { cyclesWithoutMisses } from '../figures.ts';
import type { Laboratory } from '../laboratory.ts';
import { example, type Program } from '../programs.ts';
import { above, atLeast, atMost, claim, columns, inHindsight, withinFactor, type Findings } from '../study.ts';
import { redefined, replaced } from '../variants.ts';

const BENCHMARKS = ['loop2', 'ctak'] as const;

type Benchmark = (typeof BENCHMARKS)[number];

const PAPER: Partial<Record<StrategyName, Record<Benchmark, number>>> = {
  gc: { loop2: 5.9, ctak: 10.9 },
  stack: { loop2: 12.1, ctak: 24.2 },
  'stack-heap': { loop2: 5.9, ctak: 11.2 },
  incremental: { loop2: 6.9, ctak: 11.5 },
};

const PAPERS_FOUR = Object.keys(PAPER) as StrategyName[];

/** Frames of two words, for the 37 that MacScheme had below any program (§10.1). */
const SYSTEM_FRAMES = 18;

/** Times, over that of the benchmark's plain twin. */
type Ratios = (strategy: StrategyName) => number;

function overSystemFrames(loop: Program): Program {
  const timed = '(measured (count-down turns))';
  return replaced(loop, timed, `(let deeper ((n ${SYSTEM_FRAMES})) (if (= n 0) ${timed} (not (deeper (- n 1)))))`);
}

/** One strategy's time over that of each of the paper's other three. */
function overOthers(one: StrategyName, ratios: Ratios): number[] {
  return PAPERS_FOUR.filter((other) => other !== one).map((other) => ratios(one) / ratios(other));
}

export async function ctak(laboratory: Laboratory): Promise<Findings> {
  const [turns, operands] = laboratory.full ? [100_000, '18 12 6'] : [5000, '14 9 5'];
  const [loop1, loop2] = ['loop1', 'loop2'].map((name) => redefined(example(`continuations/${name}`), { turns }));
  const tak = replaced(example('benchmarks/calls'), '(tak 18 12 6)', `(tak ${operands})`);
  const ctak = replaced(example('continuations/ctak'), '(with-return 18 12 6)', `(with-return ${operands})`);
  const [[plainLoop], [plainTak]] = await laboratory.measure([loop1, tak], [{ strategy: 'stack', checks: 'software' }]);
  const measure = async (
    program: Program,
    strategies: readonly StrategyName[],
    checks: 'software' | 'hardware',
  ): Promise<{ all: Ratios; withoutMisses: Ratios }> => {
    const [runs] = await laboratory.measure(
      [program],
      strategies.map((strategy) => ({ strategy, checks, alloc: 'heap' })),
    );
    const plain = program === ctak ? plainTak : plainLoop;
    return {
      all: (strategy) => runs[strategies.indexOf(strategy)].cycles / plain.cycles,
      withoutMisses: (strategy) => cyclesWithoutMisses(runs[strategies.indexOf(strategy)]) / cyclesWithoutMisses(plain),
    };
  };
  const strategies = TARGET_CHOICES.strategy;
  const [software, hardware] = [
    { loop2: await measure(loop2, strategies, 'software'), ctak: await measure(ctak, strategies, 'software') },
    { loop2: await measure(loop2, strategies, 'hardware'), ctak: await measure(ctak, strategies, 'hardware') },
  ];
  const deeper = await measure(overSystemFrames(loop2), PAPERS_FOUR, 'software');
  return {
    tables: [
      {
        title: `Cycles of loop2 (${turns} turns) over loop1, and of ctak (${operands}) over tak, those two under stack with software checks`,
        columns: [
          { title: 'strategy' },
          ...BENCHMARKS.flatMap((name) =>
            columns('tenths', `${name}: paper`, `${name}: software`, `${name}: hardware`),
          ),
        ],
        rows: strategies.map((strategy) => [
          strategy,
          ...BENCHMARKS.flatMap((name) => [
            PAPER[strategy]?.[name] ?? null,
            software[name].all(strategy),
            hardware[name].all(strategy),
          ]),
        ]),
      },
      {
        title: 'The same in software, with one thing changed',
        columns: [{ title: 'change' }, ...columns('tenths', ...PAPERS_FOUR)],
        rows: [
          [`loop2 over ${2 * SYSTEM_FRAMES} more words of frames`, ...PAPERS_FOUR.map(deeper.all)],
          ['ctak without the cycles of misses', ...PAPERS_FOUR.map(software.ctak.withoutMisses)],
        ],
      },
    ],
    claims: [
      ...BENCHMARKS.map((name) =>
        claim(
          `On ${name} in software, stack takes at least 1.5 times as long as each of the paper's other three`,
          overOthers('stack', software[name].all),
          atLeast(1.5),
        ),
      ),
      inHindsight(claim('It does so on loop2 over the further frames', overOthers('stack', deeper.all), atLeast(1.5))),
      claim(
        'On loop2 in software, incremental over stack-heap is above 1',
        software.loop2.all('incremental') / software.loop2.all('stack-heap'),
        above(1),
      ),
      claim(
        "On ctak in software, gc over each of the paper's other three is at most 1",
        overOthers('gc', software.ctak.all),
        atMost(1),
      ),
      ...BENCHMARKS.map((name) =>
        claim(
          `On ${name} in software, each figure is within a factor of 2 of the paper's`,
          PAPERS_FOUR.map((strategy) => software[name].all(strategy) / PAPER[strategy]![name]),
          withinFactor(2),
        ),
      ),
    ],
  };
}
