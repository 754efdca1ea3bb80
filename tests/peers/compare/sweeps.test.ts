import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test, vi } from 'vitest';
import { shellCommand } from '../../../host/output/shell.ts';
import { FLOPHOUSE, start } from '../../host/cli/flophouse.ts';
import { exit, printer, spin } from '../../host/run/executables.ts';
import { scratch } from '../../host/scratch.ts';
import { findTool, runTool } from '../tools.ts';

const WITH_SLURM = fileURLToPath(new URL('with-slurm.sh', import.meta.url));

/** Any of these would do harm in a script that did not quote it. */
const ODD = `$(touch pwned) 'a' "b" %a;`;

const PROGRAMS = { [ODD]: printer('a', [...spin(1e4), ...exit(0)]), second: printer('b', [...spin(2e4), ...exit(0)]) };
const compare = (results: string) => ['compare', ODD, 'second', '--format=json', '--results', results];

test('a sweep that is killed and resumed gives the same table as a plain one', async () => {
  const path = scratch(PROGRAMS);
  const plain = await start(compare('plain'), { cwd: path() }).ended;
  expect(plain.status).toBe(0);

  const saved = () => (existsSync(path('killed')) ? readdirSync(path('killed')).filter((n) => /json$/.test(n)) : []);
  const doomed = start([...compare('killed'), '--jobs=1'], { cwd: path() });
  await vi.waitUntil(() => saved().length > 0, { timeout: 60_000, interval: 5 });
  doomed.child.kill('SIGKILL');
  // Its worker shares its standard error, so this also waits for that to go.
  await doomed.ended;

  const resumed = await start(compare('killed'), { cwd: path() }).ended;
  expect(resumed.stderr).toMatch(/^[1-3] of 4 results were saved/);
  expect(resumed.stdout).toBe(plain.stdout);
});

test('a Slurm job array gives the same table as a plain sweep, and Slurm is heard when it refuses', async () => {
  for (const tool of ['ip', 'munged', 'slurmctld', 'slurmd', 'sbatch'] as const) findTool(tool);
  const path = scratch({});
  const cwd = path(`in ${ODD}`);
  mkdirSync(cwd);
  for (const [name, bytes] of Object.entries(PROGRAMS)) writeFileSync(`${cwd}/${name}`, bytes);
  const plain = await start(compare('plain'), { cwd }).ended;

  const sweep = shellCommand([...FLOPHOUSE, ...compare(`on ${ODD}`), '--slurm']);
  const script = `${sweep} --sbatch=--partition=none; ${sweep} && scontrol show jobs >&2`;
  const { status, stdout, stderr } = runTool(
    'unshare',
    ['--net', '--uts', 'sh', WITH_SLURM, path(), 'sh', '-c', script],
    { cwd },
  );
  expect(status, stderr).toBe(0);
  expect(stdout.toString()).toBe(plain.stdout);
  expect(stderr).toMatch(/Slurm did not take the sweep: .*partition/);
  expect(stderr.match(/JobState=COMPLET/g)).toHaveLength(4);
  expect(readdirSync(`${cwd}/on ${ODD}`)).toHaveLength(4);
  expect(readdirSync(cwd)).not.toContain('pwned');
});

test('without Slurm, the message names the package', async () => {
  const path = scratch(PROGRAMS);
  const { status, stderr } = await start([...compare('results'), '--slurm'], { cwd: path(), env: { PATH: '' } }).ended;
  expect([status, stderr]).toEqual([2, 'sbatch is missing; on Debian it is in slurm-client\n']);
});
