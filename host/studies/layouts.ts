/** Cycles, with the noise of where code and the heap happen to lie. */
import { digest } from '../../emulator/tools/cache.ts';
import type { Settings } from '../options/table.ts';
import { estimate, meanOf, type Estimate } from './estimates.ts';
import type { Laboratory, Timed } from './laboratory.ts';
import type { Program } from './programs.ts';

const FULL_LAYOUTS = 5;

export interface Sampled {
  /** The runs in the first of the layouts, by configuration. */
  readonly runs: readonly Timed[];
  /** The cycles of one configuration over those of another, which is by default the first. */
  ratio(configuration: number, base?: number): Estimate;
}

export function layoutCount({ full }: Laboratory, usual: number): number {
  return full ? FULL_LAYOUTS : usual;
}

/** Each program has seeds of its own, so that the errors of a mean over programs are independent. 0 is not a draw. */
function seedsOf({ name }: Program, count: number): number[] {
  const first = 1 + FULL_LAYOUTS * parseInt(digest(name).slice(0, 4), 16);
  return Array.from({ length: count }, (_, i) => first + i);
}

/** By program. */
export async function inLayouts(
  laboratory: Laboratory,
  programs: readonly Program[],
  configurations: readonly Settings[],
  count: number,
): Promise<Sampled[]> {
  const placed = programs.flatMap((program) =>
    seedsOf(program, count).map((layoutSeed) => ({ ...program, settings: { ...program.settings, layoutSeed } })),
  );
  const rows = await laboratory.measure(placed, configurations);
  return programs.map((_, i) => {
    const layouts = rows.slice(i * count, (i + 1) * count);
    return {
      runs: layouts[0],
      ratio: (configuration, base = 0) =>
        estimate(layouts.map((runs) => runs[configuration].cycles / runs[base].cycles)),
    };
  });
}

/** The geometric mean over programs. */
export function meanRatio(programs: readonly Sampled[], configuration: number, base?: number): Estimate {
  return meanOf(programs.map(({ ratio }) => ratio(configuration, base)));
}
