import { expect, test } from 'vitest';
import { estimate } from '../../../host/studies/estimates.ts';
import { findingsOf, type Chip } from '../../../host/studies/ours/units.ts';

/** With lazy allocation. With the heap no unit saves any. */
const CYCLES = [100, 90, 90, 90, 45];
const twice = <T>(value: T) => [value, value];
const findings = (rates?: Chip['megahertz'][]) =>
  findingsOf(
    CYCLES.map((_, i) => ({ luts: 1000 + 200 * i, logicDepth: 20, megahertz: rates?.[i] })),
    (after, before) => [CYCLES[after] / CYCLES[before], 1].map((ratio) => estimate(twice(ratio))),
  );
const close = (...ratios: number[]) =>
  ratios.map((ratio) => expect.objectContaining({ value: expect.closeTo(ratio, 9) }));

test('the clock is over that of the step before, and it decides the time', () => {
  const { tables, claims } = findings([[25, 100], ...[40, 40, 50, 20].map(twice)]);
  expect(tables[1].columns.slice(-3).map(({ title }) => title)).toEqual(['clock', 'time, lazy', 'time, heap']);
  expect(tables[1].rows.map((row) => row.slice(-3))).toEqual([
    close(0.8, 1.125, 1.25),
    close(1, 1, 1),
    close(1.25, 0.8, 0.8),
    close(0.4, 1.25, 2.5),
    close(0.4, 1.125, 2.5),
  ]);
  expect(claims.at(-1)).toMatchObject({ claim: expect.stringContaining("the whole's time"), holds: false });
});

test('a chip that does not fit has no clock and decides no claim, and without routing there are no such columns', () => {
  const [partly, unrouted] = [findings([...Array(4).fill([40, 40]), [30, null]]), findings()];
  expect(partly.tables[1].rows.map((row) => row.at(-3))).toEqual([...close(1, 1, 1), null, null]);
  expect(partly.claims).toEqual(unrouted.claims);
  expect(unrouted.tables[1].columns).toHaveLength(3);
  expect(unrouted.tables[0].rows.at(-1)).toEqual(['all', expect.closeTo(0.55, 9), 800, 0.8, 0]);
});
