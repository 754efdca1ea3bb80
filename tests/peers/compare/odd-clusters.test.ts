/** What the Slurm of one node cannot show. Scripts stand in for its commands, and answer as sbatch(1) says that they do. */
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { sweep, type SweepOptions } from '../../../host/index.ts';
import { printer } from '../../host/run/executables.ts';
import { scratch } from '../../host/scratch.ts';

const SBATCH = `#!/bin/sh
PATH=/usr/bin:/bin
here=\${0%/*}
for word; do
  case $word in
    --array=0-*) last=\${word#*0-} ;;
    --clusters=*) cluster=";\${word#*=}" ;;
    --quiet | -Q) quiet=yes ;;
  esac
  script=$word
done
announce() { [ "$quiet" ] || echo "4242$cluster"; }
run_tasks() { for task in $(seq 0 $last); do SLURM_ARRAY_TASK_ID=$task sh "$script"; done; }
`;

/** `behaviour` is the rest of sbatch. Nothing else is on the PATH, so no real command can be reached. */
function cluster(behaviour: string) {
  const path = scratch({ sbatch: SBATCH + behaviour, scancel: '#!/bin/sh\necho "$@" >"${0%/*}/cancelled"' });
  for (const name of ['sbatch', 'scancel']) chmodSync(path(name), 0o755);
  vi.stubEnv('PATH', path());
  onTestFinished(() => void vi.unstubAllEnvs());
  const warnings: string[] = [];
  const submit = async (more: SweepOptions = {}) => {
    const { rows } = await sweep([{ file: 'a', bytes: printer('a') }], {
      ...{ vary: { heap: [4096, 8192, 16384] }, options: { engine: 'isa' }, results: path('results'), slurm: {} },
      ...{ onWarning: (warning) => warnings.push(warning), ...more },
    });
    return rows.map(({ state, reason }) => reason ?? state);
  };
  return { path, submit, warnings };
}

test.each([
  [[], '4242\n'],
  [['--clusters=far'], '--clusters=far 4242\n'],
  [['--quiet', '-Q', '--clusters=far'], '--clusters=far 4242\n'],
])('an interrupted sweep that gave sbatch %j cancels the job where it is', async (sbatch, cancelled) => {
  const { path, submit } = cluster('announce; touch "$here/queued"; exec sleep 60');
  const controller = new AbortController();
  const swept = submit({ slurm: { sbatch }, signal: controller.signal });
  await vi.waitUntil(() => existsSync(path('queued')), { timeout: 30_000 });
  controller.abort();
  await expect(swept).rejects.toThrow('aborted');
  expect(readFileSync(path('cancelled'), 'utf8')).toBe(cancelled);
});

const limitedTo = (size: number) => `
  [ $last -lt ${size} ] || { echo 'sbatch: error: Batch job submission failed: Invalid job array specification' >&2; exit 1; }
  announce; run_tasks`;

test('under a small MaxArraySize each task takes several runs', async () => {
  const { submit, warnings } = cluster(limitedTo(2));
  expect([await submit({ slurm: { sbatch: ['--quiet'] } }), warnings]).toEqual([['ok', 'ok', 'ok'], []]);
});

test('a cluster that allows no array is heard', async () => {
  await expect(cluster(limitedTo(0)).submit()).rejects.toThrow(/did not take the sweep: .*Invalid job array/);
});

test('results that appear after the job has ended are waited for', async () => {
  const { submit, warnings } = cluster('announce; (sleep 1; run_tasks) >/dev/null 2>&1 &');
  expect(await submit()).toEqual(['ok', 'ok', 'ok']);
  expect(warnings).toEqual(['the Slurm job has ended; waiting up to 70 s for the rest of its results']);
});

test('a result that never appears is a failed row, which names its log', async () => {
  onTestFinished(() => void vi.useRealTimers());
  vi.useFakeTimers({ toFake: ['performance'] });
  const reasons = await cluster('announce; exit 1').submit({ onWarning: () => vi.advanceTimersByTime(70_000) });
  expect(reasons[2]).toMatch(/^its Slurm task left no result; see .*\/2\.log$/);
});
