/**
 * A Markdown page that holds studies' tables, each between `<!-- study: NAME -->` and `<!-- end -->`. A section that
 * starts with `<!-- summary: NAME -->` holds only the sentences that sum the study up.
 */
import { UserError } from '../../hdl/errors/user-error.ts';
import type { StudyName } from './catalogue.ts';
import { formatStudy, markdownSummary } from './format.ts';
import { studyNamed, type StudyResult } from './perform.ts';

/** A section stops short of the next, so that one which has lost its end takes no prose with it. */
const SECTION = /^<!-- (study|summary): (\S+) -->(?:(?:(?!<!-- (?:study|summary): )[^])*?^(<!-- end -->))?/gm;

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

/** Where a page shows a study's chart, its path from the page's folder. */
export function chartOn(page: string, { name, chart }: StudyResult): string | undefined {
  return chart && page.includes(`<!-- study: ${name} -->`) ? `images/${name}.svg` : undefined;
}

export function withResult(page: string, result: StudyResult): string {
  const chart = chartOn(page, result);
  const whole = [formatStudy(result, 'markdown'), ...(chart ? [`![${result.chart!.title}](${chart})\n`] : [])];
  return page.replace(SECTION, (section, kind: string, name: string, end?: string) => {
    if (name !== result.name || !end) return section;
    return [`<!-- ${kind}: ${name} -->\n`, ...(kind === 'study' ? whole : markdownSummary(result)), end].join('\n');
  });
}
