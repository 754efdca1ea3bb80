/** The microcode, the model and the Scheme handlers leave the same live data. The peer tests try random programs too. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { expectSameLiveData } from './twins.ts';

const read = (name: string) => readFileSync(new URL(name, import.meta.url), 'utf8');

test('through every trap and some collections', async () => {
  const entries = await expectSameLiveData(read('traps.scm'), 'id', { stackCache: 512, heap: 2 ** 13 });
  const idle = Object.entries(entries).flatMap(([activity, count]) => (count === 0 ? [activity] : []));
  expect(idle).toEqual(['program', 'check']);
});

// A heap that is never collected keeps its garbage to the end, which shows any padding that is not written.
test('for frames and objects of each shape', async () => {
  const entries = await expectSameLiveData(read('shapes.scm'), 'look', {
    engine: 'isa',
    stackCache: 512,
    heap: 2 ** 17,
  });
  expect([entries.overflow > 0, entries.collection]).toEqual([true, 0]);
});
