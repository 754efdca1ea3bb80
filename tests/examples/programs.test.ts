import { expect, test } from 'vitest';
import { runScheme } from '../host/scheme/run-scheme.ts';
import { PROGRAMS } from './programs.ts';

/** The peer tests run them all, under every strategy. */
const FEW = PROGRAMS.filter(({ name }) => ['regex', 'spreadsheet', 'timetable'].includes(name));

test.for(FEW)('$name prints its result, and marks a region', async ({ text, output }) => {
  const { status, stdout, stderr, statistics } = await runScheme(text, { checkTro: false });
  expect([status, stdout, stderr, statistics.measured]).toEqual([0, output, '', 'region']);
});
