import { expect, test } from 'vitest';
import { scratch } from '../scratch.ts';
import { EVERY_EVENT, SMALL, trace } from './programs.ts';
import { readKanata } from './read-kanata.ts';

test("a whole run's Kanata log retires its instructions and nothing else, in order", async () => {
  const kanata = scratch()('run.log');
  const source = { ...EVERY_EVENT, text: `${EVERY_EVENT.text}\n(set! kept #\\newline)` };
  const { statistics } = await trace(source, { ...SMALL, kanata });
  const rows = readKanata(kanata);

  const retired = rows.filter(({ flushed }) => !flushed);
  expect(retired).toHaveLength(statistics.instructions);
  expect(retired.filter(({ retireId }, i) => retireId !== i)).toEqual([]);
  expect(rows[0]).toBe(retired[0]);

  const count = (pattern: RegExp) => rows.filter(({ label }) => pattern.test(label)).length;
  expect(count(/^microcode/)).toBe(count(/ trap\)$/));
  expect(count(/^microcode: underflow/)).toBe(statistics.traps.underflow);
  expect(rows.map(({ tip }) => tip.replace('\u2060', '')).join()).toContain('(set! kept #\\newline)');
});
