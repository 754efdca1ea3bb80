/** What people do in a shell. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { shellCommand } from '../../../host/output/shell.ts';
import { exit, printer, spin } from '../run/executables.ts';
import { scratch } from '../scratch.ts';
import { trace } from '../trace/programs.ts';
import { FLOPHOUSE } from './flophouse.ts';

function shell(script: string, cwd: string): string {
  const { stdout, stderr } = spawnSync('sh', ['-c', `flophouse() { ${shellCommand(FLOPHOUSE)} "$@"; }; ${script}`], {
    cwd,
  });
  return `${stdout}${stderr}`;
}

test('an output whose reader has gone ends the run with status 141, no message, and its other files whole', () => {
  const path = scratch({ long: printer('', [...spin(1e6), ...exit(0)]) });
  const script = '{ flophouse run long -q --kanata /dev/stdout --stats s.json; echo $? >&2; } | head -1';
  expect(shell(script, path())).toBe('Kanata\t0004\n141\n');
  expect(JSON.parse(readFileSync(path('s.json'), 'utf8'))).toMatchObject({ ending: 'interrupted', status: 141 });
});

test('an output to /dev/stdout goes after what a redirected file holds', () => {
  const path = scratch({ short: printer('printed\n'), log: 'earlier\n' });
  shell('flophouse run short --engine isa --stats /dev/stdout >>log', path());
  expect(readFileSync(path('log'), 'utf8')).toMatch(/^earlier\nprinted\n{\n {2}"version"/);
});

test.runIf(process.platform === 'linux')('--open with no display gives the dump and a warning', async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const name of ['DISPLAY', 'WAYLAND_DISPLAY']) vi.stubEnv(name, undefined);
  const path = scratch();
  const { status, warnings } = await trace({ file: 'a', bytes: printer('') }, { vcd: path('a.vcd'), open: true });
  expect([status, existsSync(path('a.vcd'))]).toEqual([0, true]);
  expect(warnings).toEqual([expect.stringContaining(`cannot start GTKWave on ${path('a.gtkw')}: DISPLAY is not set`)]);
});
