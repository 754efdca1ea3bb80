import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { sideBySide } from '../../../host/hardware/side-by-side.ts';

test('as many tasks run at once as there are jobs, and the results keep their order', async () => {
  let [running, most] = [0, 0];
  const task = (turns: number) => async () => {
    most = Math.max(most, ++running);
    for (let turn = 0; turn < turns; turn++) await setImmediate();
    running--;
    return turns;
  };
  expect(await sideBySide([5, 1, 3, 2].map(task), { jobs: 2 })).toEqual([5, 1, 3, 2]);
  expect(most).toBe(2);
});

test('a failure stops the tasks that run, waits for them, and starts no other', async () => {
  const log: string[] = [];
  const slow = async (signal: AbortSignal) => {
    await once(signal, 'abort');
    await setImmediate();
    log.push('stopped');
    throw new Error('an effect');
  };
  const tasks = [slow, () => Promise.reject(new Error('the cause')), async () => void log.push('started')];
  await expect(sideBySide(tasks, { jobs: 2 })).rejects.toThrow('the cause');
  expect(log).toEqual(['stopped']);
});
