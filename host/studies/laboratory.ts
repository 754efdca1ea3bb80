/** What a study has to work with: sweeps whose every run must end well. */
import { UserError } from '../../hdl/errors/user-error.ts';
import { comparisonOf } from '../compare/comparison.ts';
import { sweep, type SweepOptions, type SweepRow } from '../compare/sweep.ts';
import { describeSettings } from '../compare/variations.ts';
import type { Settings } from '../options/table.ts';
import type { Statistics } from '../run/statistics.ts';
import type { Program } from './programs.ts';

export interface StudyOptions extends Omit<SweepOptions, 'vary' | 'options'> {
  /** Use the paper's sizes, and place the chips for their clock rate. */
  readonly full?: boolean;
  /** Hears of slow work that is not a run, such as synthesis. */
  readonly onStep?: (message: string) => void;
}

/** A run of a study went wrong, so it has no figures to give. */
export class StudyFailure extends UserError {}

/** The figures of a run on the hardware. A study that asks for `--engine isa` must not read the cycles. */
export type Timed = Statistics & { readonly cycles: number };

export class Laboratory {
  readonly options: StudyOptions;

  constructor(options: StudyOptions) {
    this.options = options;
  }

  get full(): boolean {
    return this.options.full ?? false;
  }

  /** By program and then by configuration. A program must print the same in all of them. */
  async measure(programs: readonly Program[], configurations: readonly Settings[]): Promise<Timed[][]> {
    const { rows } = comparisonOf(await sweep(programs, { ...this.options, vary: configurations }));
    const all = rows.map((row) => succeeded(row).statistics as Timed);
    return programs.map((_, i) => all.slice(i * configurations.length, (i + 1) * configurations.length));
  }

  /** The integers that a program which times itself prints, by configuration. */
  async readings(program: Program, configurations: readonly Settings[]): Promise<number[][]> {
    const { rows } = await sweep([program], { ...this.options, vary: configurations });
    return rows.map((row) => (succeeded(row).output!.start.match(/-?\d+/g) ?? []).map(Number));
  }
}

function succeeded<Row extends Omit<SweepRow, 'state'> & { readonly state: string }>(row: Row): Row {
  if (row.state === 'ok') return row;
  throw new StudyFailure(`${row.program} with ${describeSettings(row.varied)}: ${row.reason}`);
}
