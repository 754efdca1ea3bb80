/** A Markdown page that holds studies' tables, each between `<!-- study: NAME -->` and `<!-- end -->`. */
import { UserError } from '../../hdl/errors/user-error.ts';
import type { StudyName } from './catalogue.ts';
import { formatStudy } from './format.ts';
import { studyNamed, type StudyResult } from './perform.ts';

/** A section stops short of the next, so that one which has lost its end takes no prose with it. */
const SECTION = /^(<!-- study: (\S+) -->)(?:(?:(?!<!-- study: )[^])*?^(<!-- end -->))?/gm;

export function studiesOn(file: string, page: string): StudyName[] {
  const names = [...page.matchAll(SECTION)].map(({ 2: name, 3: end, index }) => {
    const place = `${file}:${page.slice(0, index).split('\n').length}`;
    if (!end) throw new UserError(`${place}: this study has no <!-- end --> after it`);
    try {
      return studyNamed(name);
    } catch (error) {
      throw error instanceof UserError ? new UserError(`${place}: ${error.message}`) : error;
    }
  });
  return [...new Set(names)];
}

export function withResult(page: string, result: StudyResult): string {
  return page.replace(SECTION, (section, start: string, name: string, end?: string) =>
    name === result.name && end ? `${start}\n\n${formatStudy(result, 'markdown')}\n${end}` : section,
  );
}
