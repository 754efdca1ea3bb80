/** The arithmetic and the words of `study answer`. tests/peers/studies.test.ts runs it. */
import { afterEach, expect, test, vi } from 'vitest';
import { estimate } from '../../../host/studies/estimates.ts';
import { formatStudy } from '../../../host/studies/format.ts';
import { Laboratory } from '../../../host/studies/laboratory.ts';
import { best } from '../../../host/studies/ours/answer.ts';
import { CONTENDERS } from '../../../host/studies/ours/contenders.ts';
import { verdict, type Entrant } from '../../../host/studies/ours/verdict.ts';
import { groups, papersPrograms } from '../../../host/studies/sets.ts';

afterEach(() => vi.unstubAllEnvs());

const entrant = (name: string, cycles: number[], megahertz: number, luts: number): Entrant => ({
  ...{ name, candidate: { alloc: 'heap' }, cycles: estimate(cycles) },
  ...(name !== 'software' && { adds: { units: `${name} unit`, to: 'software' } }),
  chip: { luts, megahertz: [megahertz, megahertz] },
});
const ENTRANTS = [
  entrant('software', [1, 1], 50, 1000),
  entrant('interrupts', [0.999, 1.001], 40, 1100),
  entrant('microcode', [0.75, 0.75], 25, 1500),
];

test('time is cycles over clock, and the best hardware is that which takes the least of it', async () => {
  const findings = await verdict([{ title: 'mine', phrase: 'two programs', entrants: ENTRANTS }], []);
  expect(findings.summary).toEqual([
    'On two programs, against the best software, the best hardware (interrupts) takes the same cycles within noise ' +
      'and 25% more time, for 10% more LUTs.',
  ]);
  const text = formatStudy({ version: 1, name: 'answer', source: '', subject: '', full: false, ...findings });
  expect(
    text
      .split('\n')
      .slice(5, 9)
      .map((line) => line.split(/  +/)),
  ).toEqual([
    ['programs: level', 'best with', 'cycles', 'clock', 'time', 'area', 'MHz', 'LUTs'],
    ['mine: software', 'alloc=heap', '50.0', '1,000'],
    [
      'mine: interrupts',
      'alloc=heap',
      'none (-1.3 to +1.3)',
      '-20.0% (-20.0 to -20.0)',
      '+25.0% (+23.4 to +26.6)',
      '+10.0%',
      '40.0',
      '1,100',
    ],
    [
      'mine: microcode',
      'alloc=heap',
      '-25.0% (-25.0 to -25.0)',
      '-50.0% (-50.0 to -50.0)',
      '+50.0% (+50.0 to +50.0)',
      '+50.0%',
      '25.0',
      '1,500',
    ],
  ]);
  expect(findings.chart!.svg).toContain('microcode: software + microcode unit');
});

test('a step on the way is never called the best', async () => {
  const entrants = [...ENTRANTS, { ...entrant('step', [0.5, 0.5], 50, 1010), isStep: true }];
  expect((await verdict([{ title: 'mine', phrase: 'one', entrants }], [])).summary![0]).toContain('(interrupts)');
});

test('without chips there are cycles alone', async () => {
  const entrants = ENTRANTS.map((each) => ({ ...each, chip: undefined }));
  const { summary, tables } = await verdict([{ title: 'mine', phrase: 'one', entrants }], []);
  expect(summary![0]).toMatch(/^On one, .*\(microcode\) takes 25% fewer cycles\.$/);
  expect(tables[0].columns.at(-1)!.title).toBe('cycles');
});

test('the best candidate has the least geometric mean, and must not run out of memory', () => {
  const trials = (...software: number[]) =>
    CONTENDERS.map(({ candidates }, level) =>
      candidates.map((_, i) => (level === 0 ? (software[i] ?? 1e6) : i === 1 ? 1 : 2)),
    );
  // The first has the least sum, and the third is the fastest where it ends.
  const chosen = best([trials(10, 1, 1), trials(10, 50, Infinity)]);
  expect(chosen).toEqual(CONTENDERS.map(({ candidates }) => candidates[1]));
});

test('without stalin a study says how to get it, and takes programs that are shipped', () => {
  vi.stubEnv('FLOPHOUSE_STALIN', import.meta.dirname);
  const warnings: string[] = [];
  const laboratory = new Laboratory({ onWarning: (message) => warnings.push(message) });
  const { members, notes } = groups(laboratory);
  expect(members.map(({ title }) => title)).toEqual(['ordinary, shipped', 'control-heavy, shipped']);
  expect(notes).toEqual([expect.stringContaining("install Debian's package stalin")]);
  expect(warnings).toEqual(notes);
  expect(papersPrograms(laboratory, ['tak']).members.map(({ name }) => name)).toContain('calls');
});
