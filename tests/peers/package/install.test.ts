/** Installs the last commit as a user would, outside the checkout. */
import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { scratch } from '../../host/scratch.ts';
import { toolOutput } from '../tools.ts';

const CHECKOUT = fileURLToPath(new URL('../../..', import.meta.url));

const shell = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });

function packed(): string {
  const clone = scratch()();
  toolOutput('git', ['clone', '--quiet', CHECKOUT, clone]);
  symlinkSync(join(CHECKOUT, 'node_modules'), join(clone, 'node_modules'));
  shell(clone, 'npm', 'pack');
  return join(
    clone,
    readdirSync(clone).find((name) => name.endsWith('.tgz'))!,
  );
}

const LIBRARY_USE = `
  import { CapturedStreams, run } from 'flophouse';
  import { component, elaborate, output, register, uint } from 'flophouse/hdl';
  import { TestBench } from 'flophouse/simulator';

  const streams = new CapturedStreams();
  await run({ file: 'answer.scm' }, { streams });
  const counter = component('Counter', { count: output(uint(8)) }, (io) => {
    const count = register('total', uint(8));
    count.set(count.add(1));
    io.count.set(count);
  });
  const bench = new TestBench(elaborate(counter));
  bench.step(5);
  console.log(String(streams.stdout), bench.peek('count'));
`;

test.each([
  ['npm pack', packed],
  ['a git URL', () => `git+${pathToFileURL(CHECKOUT)}`],
])('installed from %s, the command and the exports work', (_, specifier) => {
  const home = scratch({
    'package.json': '{ "private": true }',
    'answer.scm': '(display (* 6 7))',
    'use.mjs': LIBRARY_USE,
  });
  shell(home(), 'npm', 'install', '--prefer-offline', specifier());
  const flophouse = (...words: string[]) => shell(home(), home('node_modules/.bin/flophouse'), ...words);
  expect(flophouse('run', 'answer.scm')).toBe('42');
  expect(flophouse('compare', 'answer.scm', '--results=results', '--html=page.html')).toMatch(/answer.scm +software/);
  flophouse('run', 'answer.scm', '--html=answer.html');
  expect(readFileSync(home('answer.html'), 'utf8')).toContain('DecompressionStream');
  expect(shell(home(), 'node', 'use.mjs')).toBe('42 5\n');
  if (specifier !== packed) return;

  // From this folder no `flophouse` can be found, as when the command is installed globally.
  const elsewhere = scratch()();
  cpSync(home('node_modules/flophouse/examples/machines'), elsewhere, { recursive: true });
  const machines = ['standard', 'bimodal.ts', 'write-through.mjs', 'gcd.mjs'];
  const words = ['compare', 'gcd.scm', '--engine=lockstep', `--vary=machine=${machines}`, '--vary=predictor-rows=64'];
  const table = shell(elsewhere, home('node_modules/.bin/flophouse'), ...words, '--results=results', '--format=json');
  const rows = JSON.parse(table);
  expect(rows).toMatchObject([null, ...machines.slice(1)].map((machine) => ({ config: { machine }, status: 0 })));
  expect(rows[1]).toMatchObject({ config: { predictorRows: 64 }, events: { overruled: expect.any(Number) } });
});
