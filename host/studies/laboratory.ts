/** What a study has to work with: sweeps whose every run must end well. */
import { UserError } from '../../hdl/errors/user-error.ts';
import { comparisonOf, type ComparisonRow } from '../compare/comparison.ts';
import { sweep, type SweepOptions } from '../compare/sweep.ts';
import { describeSettings } from '../options/variations.ts';
import type { Settings } from '../options/table.ts';
import type { Statistics } from '../run/statistics.ts';
import type { Source } from '../source/sources.ts';
import { benchmarks, programFrom, type Program } from './programs.ts';

export interface StudyOptions extends Omit<SweepOptions, 'vary' | 'options'> {
  /** Use the programs' own sizes, more seeds and points, and time the chips of `units`. */
  readonly full?: boolean;
  /** These take the place of the study's own, where it runs over a set. */
  readonly programs?: readonly Source[];
  /** Hears of slow work that is not a run, such as synthesis. */
  readonly onStep?: (message: string) => void;
}

/** A run of a study went wrong, so it has no figures to give. */
export class StudyFailure extends UserError {}

/** The figures of a run on the hardware. A study that asks for `--engine isa` must not read the cycles. */
export type Timed = Statistics & { readonly cycles: number };

export class Laboratory {
  readonly options: StudyOptions;
  /** The user's programs, if any were given. */
  readonly given: readonly Program[] | undefined;

  /** @throws UserError if one of the user's programs cannot be read. */
  constructor(options: StudyOptions) {
    this.options = options;
    const programs = options.programs?.map(programFrom);
    const isShared = (name: string): boolean => programs!.filter((other) => other.name === name).length > 1;
    this.given = programs?.map((program) => (isShared(program.name) ? { ...program, name: program.file } : program));
  }

  get full(): boolean {
    return this.options.full ?? false;
  }

  /** The user's programs, or else the microbenchmarks. */
  get benchmarks(): readonly Program[] {
    return this.given ?? benchmarks();
  }

  /** By program and then by configuration. A program must print the same in all of them. */
  async measure(programs: readonly Program[], configurations: readonly Settings[]): Promise<Timed[][]> {
    return (await this.#rows(programs, configurations)).map((rows) => rows.map(statisticsOf));
  }

  /** The same, but a run may find its heap too small, and then has no figures. */
  async attempt(programs: readonly Program[], configurations: readonly Settings[]): Promise<(Timed | undefined)[][]> {
    const grid = await this.#rows(programs, configurations);
    return grid.map((rows) => rows.map((row) => (isOutOfMemory(row) ? undefined : statisticsOf(row))));
  }

  /** The integers that a program which times itself prints, by configuration. */
  async readings(program: Program, configurations: readonly Settings[]): Promise<number[][]> {
    const { rows } = await sweep([program], { ...this.options, vary: configurations });
    return rows.map((row) => (succeeded(row).output!.start.match(/-?\d+/g) ?? []).map(Number));
  }

  async #rows(programs: readonly Program[], configurations: readonly Settings[]): Promise<ComparisonRow[][]> {
    const { rows } = comparisonOf(await sweep(programs, { ...this.options, vary: configurations }));
    return programs.map((_, i) => rows.slice(i * configurations.length, (i + 1) * configurations.length));
  }
}

function isOutOfMemory({ state, reason }: ComparisonRow): boolean {
  return state === 'failed' && reason!.includes('out of memory: ');
}

function statisticsOf(row: ComparisonRow): Timed {
  return succeeded(row).statistics as Timed;
}

function succeeded(row: ComparisonRow): ComparisonRow {
  if (row.state === 'ok') return row;
  throw new StudyFailure(`${row.program} with ${describeSettings(row.varied)}: ${row.reason}`);
}
