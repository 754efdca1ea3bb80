/**
 * Clinger's Figure 6, and the two rows of Figure 3 that come from it: heap variables, and copying and sharing. Our
 * compiler makes the same cells and closures under every strategy, so these costs are counted and not subtracted.
 */
import type { IsaEngine, Observer } from '../../../emulator/engines/isa.ts';
import { decode } from '../../../hdl/processor/architecture/decoding.ts';
import { CLOSURE, HEADER, PAIR, TAG_MASK, TAGS, WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import type { Settings } from '../../options/table.ts';
import type { ExecutableProgram } from '../../program/program.ts';
import { sum } from '../../run/statistics.ts';
import { mean } from '../figures.ts';
import type { Laboratory } from '../laboratory.ts';
import { example, type Program } from '../programs.ts';
import { atMost, below, claim, columns, inHindsight, type Findings } from '../study.ts';
import { watch } from '../watch.ts';
import type { FrameCounts } from './frame-counts.ts';

/** In Figure 3, in instructions a frame. */
const COPYING_BOUND = 0.8;

/** What §6.3 assumes, without the collector's share and the write barrier. In the order of variable-cost.scm. */
const ASSUMED = [
  { event: 'make it', instructions: 6 },
  { event: 'refer to it', instructions: 1 },
  { event: 'assign to it', instructions: 1 },
];

const PLACEMENTS: readonly { title: string; settings: Settings }[] = [
  { title: 'heap', settings: { alloc: 'heap', checks: 'software' } },
  { title: 'lazy, software', settings: { alloc: 'lazy', checks: 'software' } },
  { title: 'lazy, hardware', settings: { alloc: 'lazy', checks: 'hardware' } },
];

/** A closure's header and code, which the paper leaves out. */
const FIXED_WORDS = CLOSURE.variables / WORD_BYTES;

/** A place in the program's own code that makes an object. */
interface Site {
  /** The first instruction of its expression. */
  readonly start: number;
  readonly register: number;
  pairs: number;
  /** A cell is a pair that starts with 0 in its cdr. A `(cons x 0)` passes for one, so the count is a bound. */
  onlyCells: boolean;
}

class EnvironmentCounter implements Observer {
  closures = 0;
  closureWords = 0;
  /** The loads and stores that fill those words. */
  copies = 0;
  readonly #sites = new Map<number, Site>();

  constructor({ info }: ExecutableProgram) {
    for (const { address, register } of info!.allocations) {
      const line = info!.lines.findLast((entry) => entry.address <= address);
      if (line?.location) this.#sites.set(address, { start: line.address, register, pairs: 0, onlyCells: true });
    }
  }

  get cells(): number {
    return sum([...this.#sites.values()].map(({ pairs, onlyCells }) => (onlyCells ? pairs : 0)));
  }

  retired(engine: IsaEngine, pc: number): void {
    const site = this.#sites.get(pc);
    if (!site) return;
    const { memory } = engine;
    const pointer = engine.register(site.register);
    const tag = pointer & TAG_MASK;
    if (tag === TAGS.pair) {
      site.pairs++;
      site.onlyCells &&= memory.read32(pointer - tag + PAIR.cdr) === 0;
    } else if (tag === TAGS.procedure) {
      this.closures++;
      this.closureWords += 1 + (memory.read32(pointer - tag) >>> HEADER.sizeShift) / WORD_BYTES - FIXED_WORDS;
      // A lambda expression has no branch before this point, so all of these have just retired.
      for (let address = site.start; address < pc; address += WORD_BYTES) {
        if (['lwz', 'stw'].includes(decode(memory.read32(address))!.spelling)) this.copies++;
      }
      this.copies -= FIXED_WORDS;
    }
  }

  trapped(): void {}
}

export function countEnvironments(laboratory: Laboratory, program: Program): Promise<EnvironmentCounter> {
  return watch(laboratory, program, { strategy: 'stack' }, (built) => new EnvironmentCounter(built));
}

export async function environments(
  laboratory: Laboratory,
  programs: readonly Program[],
  frameCounts: readonly FrameCounts[],
): Promise<Findings> {
  const counts: EnvironmentCounter[] = [];
  for (const program of programs) counts.push(await countEnvironments(laboratory, program));
  const copying = counts.map(({ copies }, i) => copies / frameCounts[i].frames);
  const prices = await laboratory.readings(
    example('continuations/variable-cost'),
    PLACEMENTS.map(({ settings }) => ({ ...settings, engine: 'isa' })),
  );
  const [inHeap] = prices;
  return {
    tables: [
      {
        title: 'Heap variables and closures (Figure 6), and the cost of copying and sharing (Figure 3)',
        columns: [
          { title: 'program' },
          ...columns('count', 'heap variables', 'closures', 'their data words', 'instructions to fill them'),
          ...columns('hundredths', 'instructions a frame'),
        ],
        rows: [
          ...counts.map(({ cells, closures, closureWords, copies }, i) => [
            programs[i].name,
            cells,
            closures,
            closureWords,
            copies,
            copying[i],
          ]),
          ['mean', null, null, null, null, mean(copying)],
          ["paper's bound", null, null, null, null, COPYING_BOUND],
        ],
      },
      {
        title: 'Instructions for an assigned variable, over those for one in the frame',
        columns: [{ title: 'to' }, ...columns('count', 'paper assumes', ...PLACEMENTS.map(({ title }) => title))],
        rows: ASSUMED.map(({ event, instructions }, i) => [event, instructions, ...prices.map((price) => price[i])]),
      },
    ],
    claims: [
      claim(
        `The mean cost of copying and sharing is under the bound of ${COPYING_BOUND}`,
        mean(copying),
        below(COPYING_BOUND),
      ),
      claim(
        'The cost of a variable in the heap, over what the paper assumes, is at most 1',
        ASSUMED.map(({ instructions }, i) => inHeap[i] / instructions),
        atMost(1),
      ),
    ].map(inHindsight),
  };
}
