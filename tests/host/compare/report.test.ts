import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { byActivity } from '../../../emulator/engines/activity-counters.ts';
import { CYCLE_KINDS, type CycleKind } from '../../../hdl/processor/architecture/cycles.ts';
import { ACTIVITIES } from '../../../hdl/processor/architecture/traps.ts';
import { comparisonOf } from '../../../host/compare/comparison.ts';
import { drawCharts } from '../../../host/compare/report/charts.ts';
import { conclusions } from '../../../host/compare/report/conclusion.ts';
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
const sweeping = (first: string) => ({
  version: '0',
  programs: [first, 'b.scm'],
  configurations,
  rows: [first, 'b.scm'].flatMap((name, i) => configurations.map((each, j) => row(name, each, j * [1200, 8400][i]))),
});
const comparing = (first: string) => comparisonOf(sweeping(first));

/** The same sweep, with a change to each row. */
function amended(change: (row: SweepRow, i: number) => Partial<SweepRow>) {
  const swept = sweeping('a.scm');
  return { ...swept, rows: swept.rows.map((each, i) => ({ ...each, ...change(each, i) })) };
}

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

Flophouse 0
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

test('the page opens with its conclusion, and defines the causes that it shows', async () => {
  const page = await htmlReport(comparing('a.scm'), { charts: [] });
  // Eviction adds 1 and 7 times the baseline's cycles.
  expect(/<\/h1>\n<p class="conclusion">(.*)<\/p>/.exec(page)![1]).toBe(
    'stack-cache=512 takes 300.0% more cycles than stack-cache=8K, in the geometric mean of 2 programs. ' +
      'The ratio of cycles runs from 2.000 on a.scm to 8.000 on b.scm. ' +
      'The cause that changes most is “eviction”, which grows by 400.0% of the baseline&#39;s cycles.',
  );
  expect(page.match(/(?<=>)[^<]+(?=<\/dt><dd>\w)/g)).toEqual(['program', 'branch', 'eviction']);
});

test('of many configurations, the conclusion gives the best and the worst', () => {
  const all = [10, 20, 30, 40, 50].map((missPenalty) => ({ missPenalty }));
  const rows = all.map((varied, i) => row('a', varied, [1200, 1200, 3600, 0, 600][i]));
  expect(conclusions(comparisonOf({ version: '0', programs: ['a'], configurations: all, rows }))).toEqual([
    expect.stringMatching(/^The best of 4 .*: miss-penalty=40 takes 50.0% fewer cycles than miss-penalty=10, on a\./),
    expect.stringMatching(/^The worst: miss-penalty=30 takes 100.0% more cycles/),
  ]);
});

test('a run that differs keeps its figures and its mark, and is in the means only if that is accepted', () => {
  const swept = amended((_, i) => (i === 3 ? { output: { bytes: 2, sha256: 'other', start: '57' } } : {}));
  const [refused, accepted] = [false, true].map((acceptDiffering) => comparisonOf(swept, { acceptDiffering }));
  for (const comparison of [refused, accepted]) {
    expect(formatComparison(comparison)).toMatch(/^b.scm +512 +differs +9,600 +8.000 .*^b.scm +512 +differs +1,000/ms);
    expect(formatComparison(comparison, 'csv')).toContain('b.scm,512,differs,9600,8,');
  }
  expect([refused.sound, refused.meanOver, refused.means[1].ratio]).toEqual([false, ['a.scm'], 2]);
  expect([accepted.sound, accepted.means[1].ratio]).toEqual([true, expect.closeTo(4)]);
});

test("events are shown under whatever names a user's machine gives them, beside runs that have none", async () => {
  const events = { dataCacheMisses: 1234, constructor: 5, '<b>,|': 6 };
  const comparison = comparisonOf(
    amended(({ statistics }, i) => ({
      statistics: { ...statistics!, ...[{ events, longestPause: 77, release: '9.9' }, { events: {} }][i] },
    })),
  );
  expect(formatComparison(comparison)).toContain(`Events
file   stack-cache  longest pause  dcache misses  constructor  <b>,|
a.scm  8K                      77          1,234            5      6
a.scm  512
`);
  const lines = formatComparison(comparison, 'csv').split('\n');
  expect(lines[0]).toMatch(/,reason,release,longestPause,events.dataCacheMisses,events.constructor,"events.<b>,\|"$/);
  expect([lines[1], lines[2]]).toEqual([expect.stringMatching(/,9.9,77,1234,5,6$/), expect.stringMatching(/,,,,,$/)]);
  expect(await htmlReport(comparison, { charts: [] })).toContain('<th class="number">&#60;b&#62;,|</th>');
});

test.each([
  [[190, 210], 2, 'it takes 100.0% more time, and it has 10.0% fewer LUTs'],
  [[390, 430], 400 / 410, "the difference in time is within the placer's noise"],
])('with clocks of %j MHz against 100, four times the cycles take %f times as long', (megahertz, ratio, verdict) => {
  const chip = { luts: 1000, flipFlops: 1, ramBlocks: 2, multipliers: 3, device: 'FPGA', tools: ['a', 'b'] };
  const pair = [
    { ...chip, megahertz: [99, 101] },
    { ...chip, luts: 900, megahertz },
  ];
  const comparison = comparisonOf(sweeping('a.scm'), { chips: [...pair, ...pair] });
  expect(comparison.means[1].timeRatio).toBeCloseTo(ratio);
  expect(conclusions(comparison)[0]).toContain(verdict);
  expect(formatComparison(comparison)).toMatch(/^a.scm +8K +0.01200 +1.000 +100.0 +99.0 +101.0 +1,000 +2$/m);
  expect(formatComparison(comparison, 'csv')).toContain(',100,0.000012,1,1000,1,2,3\n');
  expect(JSON.parse(formatComparison(comparison, 'json'))[0]).toMatchObject({ seconds: 12e-6, chip: pair[0] });
});

test("the page gives the options of a machine's parts", async () => {
  const swept = amended(({ config }, i) => ({ config: { ...config!, tableBits: 6, ...(i % 2 === 1 && { ways: 3 }) } }));
  const page = await htmlReport(comparisonOf(swept), { charts: [] });
  expect(page).toContain('<tr><td>table-bits</td><td>6</td></tr>');
  expect(page).toMatch(/<th>ways<\/th><\/tr>\n.*<td><\/td><\/tr>\n.*<td>3<\/td><\/tr>/);
});
