import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { configure } from '../../../host/options/config.ts';
import { loadMachine } from '../../../host/options/machine.ts';

const preset = 'tuned-software';

test("an option overrides its preset's value, and leaves the rest", () => {
  const config = configure({ preset, predictor: 'static', writeMiss: undefined });
  expect(config).toMatchObject({
    predictor: 'static',
    writeMiss: 'validate',
    dcacheMisses: 'overlapped',
    checks: 'software',
  });
});

test('the two presets differ only in their coprocessor', () => {
  const [software, hardware] = [configure({ preset }), configure({ preset: 'tuned-hardware' })];
  const differing = Object.keys(software).filter((name) => software[name] !== hardware[name]);
  expect(differing.sort()).toEqual(['checks', 'handlers', 'heapLimit', 'overflow', 'preset', 'underflow']);
});

test.each([
  [{ handlers: 'hardwired', stackMemory: 'cache' }, 'it needs --stack-memory ram'],
  [{ handlers: 'hardwired', checks: 'software' }, '--handlers hardwired needs a hardware check'],
  [{ handlers: 'hardwired', strategy: 'hdb' }, '--handlers hardwired works with incremental'],
  [{ handlers: 'microcode', heapLimit: 'hardware' }, 'it needs --handlers software or hardwired'],
] as const)('%j is refused', (options, reason) => expect(() => configure(options)).toThrow(reason));

test("an executable takes only a preset's machine", () => {
  const config = configure({ preset }, { kind: 'executable', file: 'a.out' });
  expect(config).toMatchObject({ predictor: 'dynamic', alloc: configure({}).alloc });
});

test('parts that cannot go together are refused', async () => {
  const machine = await loadMachine(fileURLToPath(new URL('../../../examples/machines/bimodal.ts', import.meta.url)));
  expect(() => configure({ predictor: 'dynamic' }, undefined, machine)).toThrow(
    /bimodal.ts: .* is taken by --predictor dynamic/,
  );
  expect(() => configure({ writeMiss: 'validate', dcacheMisses: 'blocking' })).toThrow(
    'needs --dcache-misses overlapped',
  );
});
