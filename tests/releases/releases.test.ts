/**
 * What a release promised still holds. Each folder here is named after the commit that made its files, and is never
 * made again: `build --stack-cache 512 --heap 64K` of traps.scm, `run --stats --trap-log` and `compare --results` of
 * those executables, and in surface.json the exports, options, studies and ports.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ResultStore } from '../../host/compare/result-store.ts';
import { CapturedStreams, emit, formatSummary, run, STUDY_NAMES, type RunOptions } from '../../host/index.ts';
import { scratch } from '../host/scratch.ts';

const ROOT = join(import.meta.dirname, '../..');
const RELEASES = readdirSync(import.meta.dirname).filter((name) => /^[\da-f]{7}$/.test(name));

/** Every field, with its type in place of its value. */
function outline(value: unknown): unknown {
  if (value === null || typeof value !== 'object') return typeof value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, outline(field)]));
}

describe.each(RELEASES)('release %s', (release) => {
  const path = (name: string) => join(import.meta.dirname, release, name);
  const text = (name: string) => readFileSync(path(name), 'utf8');
  const surface = JSON.parse(text('surface.json'));

  async function runStored(name: string, options: RunOptions = {}) {
    const streams = new CapturedStreams();
    const result = await run({ file: name, bytes: readFileSync(path(name)) }, { ...options, streams });
    // 1 + 2 + (1 + … + 100) + 40
    expect([result.status, streams.stdout.toString()]).toEqual([0, '5093\n']);
    return result.statistics;
  }

  test.each(['microcode', 'interrupts', 'software', 'hdb'])('its %s executable does the same work', async (name) => {
    const stored = JSON.parse(text(`${name}.json`));
    const statistics = await runStored(`${name}.elf`);
    const { config, instructions, traps, heapWords, evictedWords, collections, entries } = stored;
    expect(statistics).toMatchObject({ config, instructions, traps, heapWords, evictedWords, collections, entries });
    expect(outline(statistics)).toMatchObject(outline(stored) as object);
    expect(formatSummary(stored)).toContain(stored.cycles.toLocaleString('en-US'));
  });

  test('its microcode module runs in lockstep', async () => {
    const { traps } = await runStored('microcode.elf', { microcode: path('forwarding.mjs'), engine: 'lockstep' });
    expect(traps).toEqual(JSON.parse(text('microcode.json')).traps);
  });

  test('its trap logs say what a new one says, but for the cycles', async () => {
    const output = scratch();
    const events = (log: string) =>
      log
        .trimEnd()
        .split('\n')
        .map((line) => ({ ...JSON.parse(line), cycle: expect.any(Number), cycles: expect.any(Number) }));
    await runStored('microcode.elf', { trapLog: output('traps.jsonl') });
    const lines = readFileSync(output('traps.jsonl'), 'utf8').trimEnd().split('\n');
    expect(lines.map((line) => JSON.parse(line))).toMatchObject(events(text('traps.jsonl')));

    await runStored('microcode.elf', { trapLog: output('traps.txt') });
    const columns = (log: string) => log.split('\n').map((line) => line.slice(12, 39) + line.slice(47));
    expect(columns(readFileSync(output('traps.txt'), 'utf8'))).toEqual(columns(text('traps.txt')));
  });

  test('its saved results open whole', () => {
    const names = readdirSync(path('results'));
    const store = new ResultStore(scratch(Object.fromEntries(names.map((name) => [name, text(`results/${name}`)])))());
    expect(names).toHaveLength(2);
    for (const name of names) {
      expect(store.read(name.replace('.json', ''))).toMatchObject(JSON.parse(text(`results/${name}`)).outcome);
    }
  });

  test.each(Object.keys(surface.exports))('the entry %s has all that it exported', async (entry) => {
    const built = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')).exports[entry].default;
    const file = join(ROOT, built.replace(/^\.\/dist\/(.*)\.js$/, '$1.ts'));
    const exported = await import(file);
    const { values, types } = surface.exports[entry];
    for (const [name, members] of Object.entries<string[]>(values)) {
      expect(exported[name], name).toBeDefined();
      for (const member of members) expect(member in exported[name].prototype, `${name}.${member}`).toBe(true);
    }
    const lists = readFileSync(file, 'utf8').match(/^export (type )?{[^}]*}/gm)!;
    expect(lists.join().match(/\w+(?=,|\s*})/g)).toEqual(expect.arrayContaining(types));
  });

  test.each(Object.keys(surface.options))('`%s` has its options, with their defaults and choices', async (name) => {
    const { options, aliases } = (await import(`../../host/cli/commands/${name}.ts`))[`${name}Command`];
    for (const [option, then] of Object.entries<Record<string, unknown[]>>(surface.options[name])) {
      const { default: fallback, type } = options[option];
      expect([fallback, aliases?.[option]], option).toEqual([then.default, then.alias]);
      expect(type.choices ?? [], option).toEqual(expect.arrayContaining(then.choices ?? []));
    }
  });

  test('its studies are still there', () => {
    expect(STUDY_NAMES).toEqual(expect.arrayContaining(surface.studies));
  });

  test.each(Object.keys(surface.ports))('the %s has its ports, and needs no new input', async (name) => {
    const { options, ports: then } = surface.ports[name];
    const { ports } = await emit('verilog', options);
    const inputs = (all: typeof ports) => all.filter(({ direction }) => direction === 'input');
    expect(ports).toEqual(expect.arrayContaining(then));
    expect(inputs(ports)).toEqual(inputs(then));
  });
});
