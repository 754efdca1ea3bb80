import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { compare, htmlReport } from '../../../host/index.ts';
import { exit, printer, spin } from '../../host/run/executables.ts';
import { scratch } from '../../host/scratch.ts';
import { findTool, toolOutput } from '../tools.ts';

/** The report allows no script, so a page around it says what the browser made of it. */
const INSPECTOR = `<iframe src="report.html" onload="
  const page = this.contentDocument;
  const seen = { widths: [...page.images].map((image) => image.naturalWidth), name: page.querySelector('td').textContent };
  document.body.textContent = btoa(JSON.stringify(seen));
"></iframe>`;

test('Chromium, with no network, shows every chart, and an odd name as text', async () => {
  const name = '<img src=x> & "co"';
  const comparison = await compare([{ file: name, bytes: printer('', [...spin(1000), ...exit(0)]) }], {
    vary: { missPenalty: [5, 50] },
  });
  const path = scratch({ 'inspector.html': INSPECTOR });
  writeFileSync(path('report.html'), await htmlReport(comparison));
  const dom = toolOutput('unshare', [
    ...['--net', findTool('chromium'), '--headless', '--no-sandbox', '--allow-file-access-from-files'],
    ...[`--user-data-dir=${path('profile')}`, '--dump-dom', pathToFileURL(path('inspector.html')).href],
  ]);
  const seen = JSON.parse(atob(/<body>(.*)<\/body>/s.exec(dom)![1]));
  expect(seen.name).toBe(name);
  expect(seen.widths.map((width: number) => width > 200)).toEqual([true, true]);
});
