import { UserError } from '../../hdl/errors/user-error.ts';
import { didYouMean } from '../options/text.ts';
import { quoted } from '../source/source-error.ts';
import { STUDIES, STUDY_NAMES, type StudyName } from './catalogue.ts';
import { Laboratory, type StudyOptions } from './laboratory.ts';
import type { Findings } from './study.ts';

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

/**
 * Runs a named experiment. A claim that does not hold is a result like any other.
 * @throws UserError for a bad name or option, a missing tool, or a run that fails.
 */
export async function study(name: StudyName, options: StudyOptions = {}): Promise<StudyResult> {
  const { source, subject, load } = STUDIES[studyNamed(name)];
  const laboratory = new Laboratory(options);
  return { version: 1, name, source, subject, full: laboratory.full, ...(await (await load())(laboratory)) };
}
