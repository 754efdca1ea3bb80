import { expect, test } from 'vitest';
import { findingsOf, type Figures } from '../../../host/studies/ours/units.ts';

/** Two programs, whose ratios have the geometric means 0.9, 1, 1 and 0.5. */
const CYCLES = [
  [100, 100],
  [81, 100],
  [81, 100],
  [81, 100],
  [81, 25],
];
const findings = (rates?: Figures['megahertz'][]) =>
  findingsOf(
    CYCLES.map((cycles, i) => ({ cycles, chip: { luts: 1000 + 200 * i, logicDepth: 20 }, megahertz: rates?.[i] })),
  );
const close = (...shares: number[]) => shares.map((share) => expect.closeTo(share, 9));

test('clock rate lost is a share of the step before, from the mean of the seeds, and it decides the time saved', () => {
  const { tables, claims } = findings([
    [48, 53, 49],
    [40, 40, 40],
    [39, 41, 40],
    [50, 50, 50],
    [20, 20, 20],
  ]);
  expect(tables[0].columns.slice(-2).map(({ title }) => title)).toEqual(['clock rate lost', 'time saved']);
  expect(tables[0].rows.map((row) => [row[1], ...row.slice(-2)])).toEqual([
    close(0.1, 0.2, -0.125),
    close(0, 0, 0),
    close(0, -0.25, 0.2),
    close(0.5, 0.6, -0.25),
    close(0.55, 0.6, -0.125),
  ]);
  expect(tables[1].rows[0]).toEqual(['bare core', 48, 53, 49, 50]);
  expect(claims.at(-1)).toEqual({ claim: expect.stringContaining('loses in clock rate'), holds: false });
});

test('a chip that does not fit has no loss and decides no claim, and without routing there are no such columns', () => {
  const [partly, unrouted] = [findings([...Array(4).fill([40, 40, 40]), [30, null, 30]]), findings()];
  expect(partly.tables[0].rows.map((row) => row.at(-2))).toEqual([0, 0, 0, null, null]);
  expect(partly.claims).toEqual(unrouted.claims);
  expect(unrouted.tables).toHaveLength(1);
  expect(unrouted.tables[0].rows.at(-1)).toEqual(['all', ...close(0.55), 800, 0.8, 0]);
});
