import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { byActivity } from '../../../emulator/engines/activity-counters.ts';
import { CYCLE_KINDS, type CycleKind } from '../../../hdl/processor/architecture/cycles.ts';
import { ACTIVITIES } from '../../../hdl/processor/architecture/traps.ts';
import { comparisonOf } from '../../../host/compare/comparison.ts';
import { drawCharts } from '../../../host/compare/report/charts.ts';
import { formatComparison } from '../../../host/compare/report/formats.ts';
import { htmlReport } from '../../../host/compare/report/html.ts';
import { shellCommand } from '../../../host/output/shell.ts';
import type { SweepRow } from '../../../host/compare/sweep.ts';
import { configure } from '../../../host/options/config.ts';
import type { Settings } from '../../../host/options/table.ts';
import { measure } from '../../../host/run/statistics.ts';

/** A run in which the program executes for 1,000 cycles and stalls for 200, and evictions take half and half. */
function row(program: string, varied: Settings, evicting: number): SweepRow {
  const kinds = (some: Partial<Record<CycleKind, number>>) =>
    Object.fromEntries(CYCLE_KINDS.map((kind) => [kind, some[kind] ?? 0])) as Record<CycleKind, number>;
  const spent = {
    program: { execute: 1000, branch: 200 },
    eviction: { microcode: evicting / 2, branch: evicting / 2 },
  };
  const measured = measure({
    cycles: byActivity((i) => kinds(spent[ACTIVITIES[i] as 'program'] ?? {})),
    instructions: 1000,
    entries: byActivity((i) => (ACTIVITIES[i] === 'eviction' ? evicting / 100 : 0)),
    heapBytes: byActivity((i) => (ACTIVITIES[i] === 'eviction' ? evicting : 0)),
  });
  const config = configure(varied);
  const ending = { ending: 'exit', status: 0, measured: 'run', wholeRun: measured } as const;
  const statistics = { version: 1, program, config, ...ending, ...measured } as const;
  return { program, varied, state: 'ok', config, statistics, output: { bytes: 0, sha256: '', start: '' } };
}

const configurations = [{ stackCache: 8192 }, { stackCache: 512 }];
const comparing = (first: string) =>
  comparisonOf({
    version: '0',
    programs: [first, 'b.scm'],
    configurations,
    rows: [first, 'b.scm'].flatMap((name, i) => configurations.map((each, j) => row(name, each, j * [1200, 8400][i]))),
  });

test('the table has ratios, their geometric mean, and handlers charged with their own stalls', () => {
  expect(formatComparison(comparing('a.scm'))).toBe(`Cost, and its ratio to stack-cache=8K
file            stack-cache  cycles  ratio  evictions  overflows  underflows  heap words
a.scm           8K            1,200  1.000          0          0           0           0
a.scm           512           2,400  2.000         12          0           0         300
b.scm           8K            1,200  1.000          0          0           0           0
b.scm           512           9,600  8.000         84          0           0       2,100
geometric mean  8K                   1.000
geometric mean  512                  4.000

Cycles by cause
file   stack-cache  program  branch  eviction
a.scm  8K             1,000     200         0
a.scm  512            1,000     200     1,200
b.scm  8K             1,000     200         0
b.scm  512            1,000     200     8,400
`);
});

const ODD = `=<b>&"a, b"|'$(c)'\n.scm`;

test('an odd name stays text in each format', () => {
  const comparison = comparing(ODD);
  expect(JSON.parse(formatComparison(comparison, 'json'))[1]).toMatchObject({ program: ODD, cycles: 2400, ratio: 2 });
  expect(formatComparison(comparison, 'csv')).toContain(
    `\n"'=<b>&""a, b""|'$(c)'\n.scm",512,ok,2400,2,1000,300,300,0,12,`,
  );
  expect(formatComparison(comparison, 'markdown')).toContain(String.raw`| =\<b\>\&"a, b"\|'\$(c)'\\x0a.scm | 512 `);
  expect(execFileSync('sh', ['-c', shellCommand(['printf', '%s', ODD])]).toString()).toBe(ODD);
});

test('the page holds its charts, configurations and command, and refers to nothing outside', async () => {
  const comparison = comparing(ODD);
  const charts = await drawCharts(comparison);
  expect(charts.map(({ name }) => name)).toEqual([
    'cycles-by-cause',
    'cycles-against-stack-cache',
    'traps-against-stack-cache',
  ]);
  expect(charts[0].svg).toMatch(/^<svg xmlns=.*=&lt;b&gt;&amp;/s);
  expect(charts[0].svg.indexOf('&lt;b')).toBeLessThan(charts[0].svg.indexOf('b.scm'));
  const page = await htmlReport(comparison, { charts, command: 'flophouse compare <b>' });
  expect(page).not.toMatch(/<b>|<script|(src|href)="(?!data:)/);
  expect(page).toContain('<pre>flophouse compare &#60;b&#62;</pre>');
  expect(page).toContain('<tr><td>miss-penalty</td><td>10</td></tr>');
});
