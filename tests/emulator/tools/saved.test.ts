import * as fs from 'node:fs';
import { relative } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { CODE_FOLDER } from '../../../emulator/tools/loaded-version.ts';
import { Shelf } from '../../../emulator/tools/saved.ts';
import { scratch } from '../../host/scratch.ts';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

/** `start` gives the shelf of a process that starts now. */
function setUp(size = '') {
  const [code, cache] = [scratch({ 'alu.ts': 'add' }), scratch()];
  vi.stubEnv('FLOPHOUSE_CACHE', cache());
  vi.stubEnv('FLOPHOUSE_CACHE_SIZE', size);
  const start = (time = Date.now() + 1000) => {
    vi.spyOn(performance, 'timeOrigin', 'get').mockReturnValue(time);
    return new Shelf(relative(CODE_FOLDER, code()));
  };
  const entries = () => fs.readdirSync(cache('compiled')).map((name) => cache(`compiled/${name}`));
  return { code, cache, start, entries };
}

const VALUE = { bytes: Uint8Array.of(1, 2, 3), wide: 2n ** 70n };

test('a later process finds a value under its key, until any module is edited or added', () => {
  const { code, start } = setUp();
  start().write(['key', 1], VALUE);
  expect([start().read(['key', 1]), start().read(['key', 2])]).toEqual([VALUE, undefined]);

  const { atime, mtime } = fs.statSync(code('alu.ts'));
  fs.writeFileSync(code('alu.ts'), 'sub');
  fs.utimesSync(code('alu.ts'), atime, mtime);
  expect(start().read(['key', 1])).toBeUndefined();

  fs.writeFileSync(code('alu.ts'), 'add');
  fs.symlinkSync('nowhere', code('.#alu.ts'));
  expect(start().read(['key', 1])).toEqual(VALUE);
  fs.mkdirSync(code('core'));
  fs.writeFileSync(code('core/shifter.mjs'), '');
  expect(start().read(['key', 1])).toBeUndefined();
});

test('a process that is older than an edit saves nothing under the new code', () => {
  const { start } = setUp();
  start(Date.now() - 5000).write('key', VALUE);
  expect(start().read('key')).toBeUndefined();
});

test.each([
  ['empty', () => ''],
  ['cut short', (bytes) => bytes.subarray(0, -1)],
  ['changed in one bit', (bytes) => bytes.map((byte, i) => byte ^ Number(i === bytes.length - 5))],
  ["another key's", (_, other) => other],
])('an entry that is %s is made again', (_, damage) => {
  const { start, entries } = setUp();
  const shelf = start();
  shelf.write('key', VALUE);
  const [file] = entries();
  shelf.write('other', 'other value');
  const other = entries().find((each) => each !== file)!;
  fs.writeFileSync(file, damage(fs.readFileSync(file), fs.readFileSync(other)));
  expect(shelf.read('key')).toBeUndefined();
  shelf.write('key', VALUE);
  expect(shelf.read('key')).toEqual(VALUE);
});

test('a cache that cannot be written is no error, and is left with no half-written file', () => {
  const { code, start, entries } = setUp();
  const shelf = start();
  shelf.write('key', VALUE);
  const [file] = entries();
  fs.rmSync(file);
  fs.mkdirSync(file);
  shelf.write('key', VALUE);
  expect([shelf.read('key'), entries()]).toEqual([undefined, [file]]);

  for (const folder of [code('alu.ts/cache'), ...(process.platform === 'linux' ? ['/proc/no/such'] : [])]) {
    vi.stubEnv('FLOPHOUSE_CACHE', folder);
    shelf.write('key', VALUE);
    expect(shelf.read('key')).toBeUndefined();
  }
});

test('the entries that were used longest ago go, and nothing else in the cache does', () => {
  const { cache, start, entries } = setUp('100K');
  const others = ['nextpnr-0123/report.json', `results/${'0'.repeat(64)}`, 'compiled/notes.txt'].map(cache);
  for (const file of others) {
    fs.mkdirSync(file.replace(/[^/]*$/, ''), { recursive: true });
    fs.writeFileSync(file, new Uint8Array(200_000));
    fs.utimesSync(file, 0, 0);
  }
  const shelf = start();
  const keys = [0, 1, 2, 3, 4, 5, 6, 7];
  for (const key of keys) {
    shelf.write(key, new Uint8Array(20_000));
    for (const file of entries()) fs.utimesSync(file, 0, Math.max(0, fs.statSync(file).mtimeMs / 1000 - 60));
    shelf.read(0);
  }
  shelf.write('too large', new Uint8Array(110_000));
  expect([...keys, 'too large'].filter((key) => shelf.read(key))).toEqual([0, 6, 7]);
  expect(others.filter(fs.existsSync)).toEqual(others);
});

test('a size of 0 turns saving off, and a size that is none is refused', () => {
  const { cache, start } = setUp('0');
  start().write('key', VALUE);
  expect(fs.readdirSync(cache())).toEqual([]);
  vi.stubEnv('FLOPHOUSE_CACHE_SIZE', 'lots');
  expect(() => start().read('key')).toThrow('FLOPHOUSE_CACHE_SIZE is `lots`; give a size such as 500M or 2G');
});
