import { expect, test } from 'vitest';
import { executable, exit } from '../run/executables.ts';
import { scratch } from '../scratch.ts';
import { attach } from './client.ts';

test('gdb may not write to a machine whose cycles will be run again for a page', async () => {
  const gdb = await attach({ file: 'a.out', bytes: executable(exit(7)) }, { html: scratch()('page.html') });
  expect(await gdb.ask('P5=00000001')).toBe('E01');
  expect(await gdb.ask('c')).toBe('W07');
  expect((await gdb.ended).warnings).toContainEqual(expect.stringContaining('write to the machine under --html'));
});
