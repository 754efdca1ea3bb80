import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { comparisonOf } from '../../../host/compare/comparison.ts';
import { htmlReport, sweep } from '../../../host/index.ts';
import { CAUSES } from '../../../host/run/statistics.ts';
import { exit, printer, spin } from '../../host/run/executables.ts';
import { scratch } from '../../host/scratch.ts';
import { findTool, toolOutput } from '../tools.ts';

/** The report allows no script, so a page around it says what the browser made of it, on a small laptop's screen. */
const INSPECTOR = `<iframe src="report.html" width="1024" height="700" onload="
  const page = this.contentDocument;
  const all = (selector) => [...page.querySelectorAll(selector)];
  const edge = page.documentElement.clientWidth;
  const isClipped = (each) => each.getBoundingClientRect().right > edge || each.scrollWidth > each.clientWidth + 1;
  const seen = {
    widths: [...page.images].map((image) => image.naturalWidth),
    name: page.querySelector('td').textContent,
    titles: all('th').map((cell) => cell.textContent),
    clipped: all('th, td, dd, p, h2, img').filter(isClipped).map((each) => each.textContent),
    conclusionEnds: page.querySelector('.conclusion').getBoundingClientRect().bottom,
  };
  document.body.textContent = encodeURIComponent(JSON.stringify(seen));
"></iframe>`;

test('Chromium, with no network, shows the conclusion, every chart and every column, and an odd name as text', async () => {
  const name = `<img src=x> & "co" ${'folder/'.repeat(20)}program`;
  const swept = await sweep([{ file: name, bytes: printer('', [...spin(1000), ...exit(0)]) }], {
    vary: { missPenalty: [5, 50], icacheWays: [2], stackMemory: ['ram'], dcacheLine: [32] },
    jobs: 1,
  });
  // As wide as tables get: billions of cycles for every cause, and a machine with many counters.
  const billions = (names: readonly string[]) => Object.fromEntries(names.map((each) => [each, 8_888_888_888]));
  const events = [...Array(30).keys()].map((i) => `${'w'.repeat(2 * i)}${i}`);
  const wide = { cyclesBy: billions(CAUSES), events: billions(events) };
  const rows = swept.rows.map((row) => ({ ...row, statistics: { ...row.statistics!, ...wide } }));

  const path = scratch({ 'inspector.html': INSPECTOR });
  writeFileSync(path('report.html'), await htmlReport(comparisonOf({ ...swept, rows })));
  const dom = toolOutput('unshare', [
    ...['--net', findTool('chromium'), '--headless', '--no-sandbox', '--allow-file-access-from-files'],
    ...[`--user-data-dir=${path('profile')}`, '--dump-dom', pathToFileURL(path('inspector.html')).href],
  ]);
  const seen = JSON.parse(decodeURIComponent(/<body>(.*)<\/body>/s.exec(dom)![1]));
  expect(seen).toMatchObject({ name, clipped: [], titles: expect.arrayContaining(['collection', ...events]) });
  expect(seen.conclusionEnds).toBeLessThan(700);
  expect(seen.widths.map((width: number) => width > 200)).toEqual([true, true]);
});
