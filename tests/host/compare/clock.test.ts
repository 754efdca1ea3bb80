import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { chipsOf } from '../../../host/compare/clock.ts';
import type { SweepRow } from '../../../host/compare/sweep.ts';
import { hardwareOf } from '../../../host/hardware/options.ts';
import * as placer from '../../../host/hardware/time-chips.ts';
import { configure, settingsOf } from '../../../host/options/config.ts';
import { loadMachine } from '../../../host/options/machine.ts';
import type { Settings } from '../../../host/options/table.ts';

test('each row gets the chip that it ran on, and each machine is placed once', async () => {
  // In place of minutes of routing: a chip's area is the number of its units.
  const spy = vi.spyOn(placer, 'timeChips').mockImplementation((chips) =>
    Promise.all(
      chips.map(async ({ settings }) => {
        const { units } = (await hardwareOf(settings)).parameters;
        return { luts: Object.values(units).filter(Boolean).length } as placer.ChipTiming;
      }),
    ),
  );
  onTestFinished(() => spy.mockRestore());
  const row = (varied: Settings, state: SweepRow['state'] = 'ok') => ({
    program: 'a',
    varied,
    state,
    config: configure(varied),
  });
  const mixed = { checks: 'software', overflow: 'hardware', handlers: 'software' } as const;
  const rows = [row({}), row({ checks: 'software' }), row(mixed), row({ dcache: 1024 }, 'failed'), row({})];
  expect((await chipsOf(rows, {})).map((chip) => chip?.luts)).toEqual([5, 0, 1, undefined, 5]);
  expect(spy.mock.calls[0][0]).toHaveLength(3);
});

test.each<[string, Settings]>([
  ['bimodal.ts', { preset: 'tuned-software' }],
  ['bimodal.ts', { preset: 'tuned-hardware', arithmetic: 'fixed' }],
  ['write-through.mjs', { writeMiss: 'validate', tro: 'software' }],
])('the chip of %s with %j is the machine that ran', async (name, settings) => {
  const file = fileURLToPath(new URL(`../../../examples/machines/${name}`, import.meta.url));
  const machine = await loadMachine(file);
  const config = configure({ ...settings, machine: file }, undefined, machine);
  expect(configure(settingsOf(config), undefined, machine)).toEqual(config);
});
