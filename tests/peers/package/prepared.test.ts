/** The built package, with its bundle and its prepared machines, against its own modules with nothing saved. */
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { PACKAGE_FOLDER } from '../../../host/installation.ts';
import { scratch } from '../../host/scratch.ts';

const home = realpathSync(mkdtempSync(join(tmpdir(), 'flophouse-')));

beforeAll(() => {
  const wanted = readdirSync(PACKAGE_FOLDER).filter((name) => !/^(\.|node_modules|dist|docs|tests)/.test(name));
  for (const name of wanted) cpSync(PACKAGE_FOLDER + name, join(home, name), { recursive: true });
  symlinkSync(`${PACKAGE_FOLDER}node_modules`, join(home, 'node_modules'));
  execFileSync(process.execPath, ['build.js'], { cwd: home });
});

afterAll(() => rmSync(home, { recursive: true, force: true }));

const BUILT = ['dist/host/cli/main.js'];
const SOURCE = ['--import', 'tsx', 'host/cli/main.ts'];
const UNBUNDLED = [
  '--input-type=module',
  '--eval',
  "import { runCommandLine } from './dist/host/cli/command-line.js'; await runCommandLine(process.argv.slice(1))",
];

function flophouse(start: string[], words: string[], settings: Record<string, string>): string {
  const env = { ...process.env, ...settings };
  const { stdout, stderr } = spawnSync(process.execPath, [...start, ...words], { cwd: home, env, encoding: 'utf8' });
  return stdout + stderr;
}

function edit(file: string, before: string, after: string): void {
  const text = readFileSync(file, 'utf8');
  expect(text).toContain(before);
  writeFileSync(file, text.replace(before, after));
  onTestFinished(() => writeFileSync(file, text));
}

function statistics(start: string[], settings: Record<string, string>, ...options: string[]) {
  const file = scratch()('statistics.json');
  const said = flophouse(start, ['run', 'examples/three-traps.scm', '--stats', file, ...options], settings);
  expect(existsSync(file), said).toBe(true);
  return JSON.parse(readFileSync(file, 'utf8'));
}

test('a first run finds all that it needs prepared, and gives the statistics of fresh code', () => {
  const FLOPHOUSE_CACHE = scratch()();
  expect(statistics(BUILT, { FLOPHOUSE_CACHE })).toEqual(statistics(UNBUNDLED, { FLOPHOUSE_CACHE_SIZE: '0' }));
  expect(readdirSync(FLOPHOUSE_CACHE)).toEqual([]);
});

test("the bundle's Verilog names the places of assertions as the modules do", () => {
  const settings = { FLOPHOUSE_CACHE: scratch()() };
  const verilog = flophouse(BUILT, ['emit', 'verilog'], settings);
  expect(verilog).toMatch(/invariants\.js:\d+:\d+: assertion failed/);
  expect(verilog === flophouse(UNBUNDLED, ['emit', 'verilog'], settings)).toBe(true);
});

test.each([
  ['the built package', BUILT, 'dist/hdl/processor/system/main-memory.js'],
  ['the source', SOURCE, 'hdl/processor/system/main-memory.ts'],
])('an edit of the hardware in %s is what the next run simulates', (_, start, file) => {
  const settings = { FLOPHOUSE_CACHE: scratch()() };
  const [usual, slower] = ['20', '21'].map((penalty) => statistics(start, settings, '--miss-penalty', penalty).cycles);
  edit(join(home, file), 'waited.eq(missPenalty)', 'waited.eq(missPenalty + 1)');
  expect(statistics(start, settings, '--miss-penalty', '20').cycles).toEqual(slower);
  expect(slower).not.toEqual(usual);
});

const MACHINE = `
  import { component } from 'flophouse/hdl';
  import { part, PREDICTOR_PORTS } from 'flophouse/machine';
  import { GUESS } from './guess.mjs';
  const hardware = () => component('Guess', PREDICTOR_PORTS, ({ taken }) => taken.set(GUESS));
  export default part({ name: 'Guess', place: 'predictor', hardware });`;

test("so is an edit of a module that a user's machine imports", () => {
  const settings = { FLOPHOUSE_CACHE: scratch()() };
  const path = scratch({ 'machine.mjs': MACHINE, 'guess.mjs': 'export const GUESS = 0;' });
  const cycles = () => statistics(BUILT, settings, '--machine', path('machine.mjs')).cycles;
  const before = cycles();
  writeFileSync(path('guess.mjs'), 'export const GUESS = 1;');
  expect(cycles()).not.toEqual(before);
});
