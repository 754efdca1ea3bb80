import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { delimiter } from 'node:path';
import { expect, test, vi } from 'vitest';
import { CYCLE_TIME } from '../../../waveforms/vcd/writer.ts';
import { start } from '../../host/cli/flophouse.ts';
import { scratch } from '../../host/scratch.ts';
import { THREE_TRAPS, trace } from '../../host/trace/programs.ts';
import { view } from './view.ts';

test.each([
  ['run.vcd', 'else where', {}],
  ['run.vcd.gz', 'elsewhere', { checks: 'software' }],
  ['run.fst', 'else where', { handlers: 'software' }],
  ['run.vcd', 'elsewhere', { handlers: 'hardwired' }],
] as const)('GTKWave shows every signal of %s, by name, after its folder has moved', async (name, folder, options) => {
  const path = scratch();
  mkdirSync(path('old'));
  const { captured } = await trace(THREE_TRAPS, {
    ...options,
    trigger: 'eviction:2',
    window: '10:1000',
    vcd: path(`old/${name}`),
  });
  mkdirSync(path(folder));
  renameSync(path('old'), path(`${folder}/new`));
  expect(readdirSync(path(`${folder}/new`)).sort()).toEqual(['run.filters', 'run.gtkw', name].sort());

  const saveFile = path(`${folder}/new/run.gtkw`);
  const trap = captured!.triggerCycle! * CYCLE_TIME;
  const times = Array.from({ length: 70 }, (_, i) => trap + (i - 10) * CYCLE_TIME + 1);
  const rows = ['procedure', 'line', 'memory', 'event', 'store to', 'store data'];
  const { traces, values, marker, window } = view(saveFile, rows, times);

  const wanted = [...readFileSync(saveFile, 'utf8').matchAll(/^([+#])\{(.*?)\} (.*)$/gm)].map(
    ([, kind, alias, signal]) => (kind === '#' ? alias : signal),
  );
  expect(wanted.length).toBeGreaterThan(100);
  expect(traces).toEqual(wanted);

  expect(marker).toEqual([String(trap)]);
  expect(window[0]).toBeLessThan(trap);
  expect(window[1]).toBeGreaterThan(trap + 8 * CYCLE_TIME);
  const names = [/^procedure: remember!$/, /^line: 8: \(set! remembered/, /^memory: .*stw/, /^event: .*eviction$/];
  for (const text of [...names, /^store to: .*heap\+/, /^store data: fixnum 3$/]) {
    expect(values).toContainEqual(expect.stringMatching(text));
  }
});

test('--open starts the viewer on the save file', async () => {
  const path = scratch();
  writeFileSync(path('gtkwave'), `#!/bin/sh\necho "$@" > "$0.arguments"\n`, { mode: 0o755 });
  const env = { ...process.env, DISPLAY: 'unused', PATH: `${path()}${delimiter}${process.env.PATH}` };
  const { child } = start(['run', THREE_TRAPS.file, '--trigger', 'overflow', '--vcd', 'a.vcd', '--open'], {
    cwd: path(),
    env,
  });
  expect(await once(child, 'close')).toEqual([0, null]);
  await vi.waitFor(() => expect(readFileSync(path('gtkwave.arguments'), 'utf8')).toBe(`${path('a.gtkw')}\n`));
});
