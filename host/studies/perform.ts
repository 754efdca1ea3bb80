import { UserError } from '../../hdl/errors/user-error.ts';
import { didYouMean } from '../options/text.ts';
import { quoted } from '../source/source-error.ts';
import { STUDIES, STUDY_NAMES, type StudyName } from './catalogue.ts';
import { Laboratory, type StudyOptions } from './laboratory.ts';
import type { Cell, Findings } from './study.ts';

export interface StudyResult extends Findings {
  readonly version: 1;
  readonly name: StudyName;
  readonly source: string;
  readonly subject: string;
  readonly full: boolean;
}

export function studyNamed(name: string): StudyName {
  const known = STUDY_NAMES.find((candidate) => candidate === name);
  if (known) return known;
  const hint = didYouMean(name, STUDY_NAMES) || `; the studies are ${STUDY_NAMES.join(', ')}`;
  throw new UserError(`there is no study ${quoted(name)}${hint}`);
}

/** @throws UserError if the study has programs of its own, which no others can stand in for. */
export function checkTakesPrograms(name: StudyName): void {
  if (STUDIES[name].overSet) return;
  const others = STUDY_NAMES.filter((other) => STUDIES[other].overSet);
  throw new UserError(`the study ${quoted(name)} has programs of its own; --program is for ${others.join(', ')}`);
}

/**
 * Runs a named experiment. A claim that does not hold is a result like any other.
 * @throws UserError for a bad name or option, a missing tool, or a run that fails.
 */
export async function study(name: StudyName, options: StudyOptions = {}): Promise<StudyResult> {
  const { source, subject, load } = STUDIES[studyNamed(name)];
  if (options.programs) checkTakesPrograms(name);
  if (options.programs?.length === 0) throw new UserError('a study needs at least one program');
  const laboratory = new Laboratory(options);
  const findings = defined(await (await load())(laboratory));
  return { version: 1, name, source, subject, full: laboratory.full, ...findings };
}

/** A user's program may have none of what a figure is divided by. A claim that is left with no figure says nothing. */
function defined({ tables, claims, ...rest }: Findings): Findings {
  const cell = (given: Cell): Cell => (typeof given === 'number' && !Number.isFinite(given) ? null : given);
  return {
    ...rest,
    tables: tables.map((table) => ({ ...table, rows: table.rows.map((row) => row.map(cell)) })),
    claims: claims.filter(({ figures }) => figures?.length !== 0),
  };
}
