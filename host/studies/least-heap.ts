/** The least heap in which a program runs to its end, found on the model. */
import { configure } from '../options/config.ts';
import { Laboratory, StudyFailure } from './laboratory.ts';
import { PLAIN_SOFTWARE } from './levels.ts';
import type { Program } from './programs.ts';

/** The heap that programs are measured in, over their least. */
export const USUAL_MULTIPLE = 3;

/** No program is given less, since every strategy must be able to start, and `hdb` keeps its stack in the heap. */
const FLOOR = 2 ** 15;

const STEPS_TO_DOUBLE = 4;

/** The last step is the default heap. */
const STEPS = STEPS_TO_DOUBLE * Math.log2(configure({}).heap / FLOOR);

function bytesAt(step: number): number {
  return 1024 * Math.round((FLOOR / 1024) * 2 ** (step / STEPS_TO_DOUBLE));
}

/**
 * In bytes, and at most a step too large. It is that of plain software, so that all configurations get the same heap.
 * Each trial is a run of a sweep, and is saved like any other.
 */
export async function leastHeaps({ options }: Laboratory, programs: readonly Program[]): Promise<number[]> {
  const quiet = new Laboratory({ ...options, programs: undefined, onProgress: undefined });
  // The least heap is at a step from `low` to `high`, where a step past the last stands for none.
  const searches = programs.map((program) => ({ program, low: 0, high: STEPS + 1 }));
  for (let open = searches; open.length > 0; open = open.filter(({ low, high }) => low < high)) {
    options.onStep?.(`finding least heaps: ${programs.length - open.length} of ${programs.length} found`);
    // It climbs from the floor before it bisects, since most programs need little.
    const steps = open.map(({ low, high }) => Math.min(4 * low, (low + high) >> 1));
    const trials = open.map(({ program }, i) => withHeap(program, bytesAt(steps[i])));
    const runs = await quiet.attempt(trials, [{ ...PLAIN_SOFTWARE, engine: 'isa' }]);
    for (const [i, search] of open.entries()) {
      if (runs[i][0]) search.high = steps[i];
      else search.low = steps[i] + 1;
    }
  }
  return searches.map(({ program, low }) => {
    if (low > STEPS) throw new StudyFailure(`${program.file} runs out of memory even in the default heap`);
    return bytesAt(low);
  });
}

export function withHeap(program: Program, heap: number): Program {
  return { ...program, settings: { ...program.settings, heap } };
}
