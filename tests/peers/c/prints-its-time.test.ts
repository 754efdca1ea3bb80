import { expect, test } from 'vitest';
import { start } from '../../host/cli/flophouse.ts';
import { scratch } from '../../host/scratch.ts';
import { compileC } from './gcc.ts';

test('a program that prints its time keeps its figures, and its comparison fails unless that is accepted', async () => {
  const cwd = scratch({ ticks: compileC(new URL('prints-its-time.c', import.meta.url), '-O2') })();
  const words = ['compare', 'ticks', '--vary=miss-penalty=10,20', '--results=results', '--jobs=1'];
  const refused = await start(words, { cwd }).ended;
  expect(refused.stdout).toMatch(/^ticks +20 +differs +[\d,]+ +1\.\d{3} /m);
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringContaining('--accept-differing')]);
  expect(await start([...words, '--accept-differing'], { cwd }).ended).toMatchObject({
    status: 0,
    stdout: refused.stdout,
  });
});
