import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { CapturedStreams, run, type RunOptions, type Source } from '../../../host/index.ts';
import { TUNED_MACHINE } from '../../../host/options/presets.ts';
import { start } from '../../host/cli/flophouse.ts';
import { scratch } from '../../host/scratch.ts';

const fileAt = (path: string): Source => ({ file: fileURLToPath(new URL(path, import.meta.url)) });
const ECHO = { file: 'echo.scm', text: '(display (string-upcase (read-line)))' };
const SPIN = '(display "started") (flush-output-port) (let spin () (spin))';

/** Runs on both engines, which must agree in everything. */
async function onBoth(source: Source, options: RunOptions) {
  const results = [];
  for (const engine of ['rtl', 'verilator'] as const) {
    const streams = new CapturedStreams('one line\n');
    const { statistics, ...result } = await run(source, { ...options, engine, streams });
    results.push({ ...result, ...statistics, config: undefined, stdout: streams.stdout.toString() });
  }
  expect(results[1]).toEqual(results[0]);
  return results[1];
}

const small = { stackCache: 256, heap: 2 ** 16 };

test.each<RunOptions>([
  small,
  { ...small, handlers: 'software', stackMemory: 'cache', dcache: 256, dcacheWays: 4, icache: 128, icacheWays: 1 },
  { ...small, ...TUNED_MACHINE, dcache: 512, missPenalty: 4 },
  { ...small, ...TUNED_MACHINE, handlers: 'hardwired', dcache: 512, missPenalty: 4 },
])('Verilator gives our output, cycles and counters with %j', async (options) => {
  const everyTrap = await onBoth(fileAt('every-trap.scm'), options);
  expect(everyTrap.status).toBe(100);
  expect(Object.values(everyTrap.traps)).not.toContain(0);
  expect((await onBoth(fileAt('../../../examples/three-traps.scm'), options)).stdout).toBe('7\n605550\n(3 . 4)\n');
  const litter = '(define kept #f) (do ((i 0 (+ i 1))) ((= i 9000)) (set! kept (cons i i)))';
  expect((await onBoth({ file: 'litter.scm', text: litter }, options)).collections).toBeGreaterThan(0);
  expect((await onBoth(ECHO, options)).stdout).toBe('ONE LINE');
  expect((await onBoth({ file: 'spin.scm', text: SPIN }, { ...options, maxCycles: 12_345 })).cycles).toBe(12_345);
});

test('Ctrl-C ends a run with its statistics, during the simulation or the build', async () => {
  const path = scratch({ 'spin.scm': SPIN });
  const words = ['run', path('spin.scm'), '--engine', 'verilator', '--stack-cache', '256', '--heap', '64K'];
  for (const building of [false, true]) {
    const env = building ? { ...process.env, FLOPHOUSE_CACHE: path('cache') } : process.env;
    const { child, ended } = start([...words, '--stats', path('stats.json')], { env });
    await once(building ? child.stderr : child.stdout, 'data');
    child.kill('SIGINT');
    expect(await ended).toMatchObject({ status: 130, stderr: expect.stringContaining('interrupted') });
    const { ending, cycles } = JSON.parse(readFileSync(path('stats.json'), 'utf8'));
    expect([ending, cycles === 0]).toEqual(['interrupted', building]);
  }
});
