import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { Microword } from '../../hdl/processor/coprocessor/sequencer/microword.ts';
import { listMicrocode, loadMicrocode, microLabels, replaceRoutines } from '../../microcode/index.ts';
import { standardMicrocode, transfers, type Routine } from '../../microcode/index.ts';

const { add, append, branchIf, call, equal, finish, goto, is, loadHeap, loadStack, set, storeStack } = transfers;
const assembling = (forwarding: Routine) => () => replaceRoutines(() => ({ forwarding }));

test('transfers become the fields of one word, and labels become addresses', () => {
  const { words, entries } = assembling([
    [set('copy', 'hp')],
    '.again',
    [set(5, add('value', -8)), loadStack('frame', 4), branchIf(is('pair', 'value'), '.again'), goto('scan')],
  ])();
  expect(Microword.decode(words[entries.forwarding])).toMatchObject({ flow: 'goto', next: entries.forwarding + 1 });
  expect(Microword.decode(words[entries.forwarding + 1])).toMatchObject({
    ...{ a: 'value', b: 'constant', constant: 0xffff_fff8, operation: 'add', destination: 'register', register: 5 },
    ...{
      stack: 'load',
      stackBase: 'frame',
      stackOffset: 4,
      heap: 'none',
      test: 'pair',
      target: entries.forwarding + 1,
    },
  });
});

test('a negative constant is the same word to the ALU and to the stack port', () => {
  const { words, entries } = assembling([[set('copy', -4), storeStack('sp', 0, -4), finish]])();
  expect(Microword.decode(words[entries.forwarding])).toMatchObject({ stackData: 'constant', constant: 0xffff_fffc });
});

test.each<[string, unknown]>([
  ['step 1: the label `.gone` is not defined', [[goto('.gone')]]],
  ['step 2: the label `forwarding.x` is defined twice', ['.x', [], '.x', [finish]]],
  ['the label `scan` is defined twice', ['scan', [finish]]],
  [
    '`stackWord ← stack[frame]` and `stack[sp] ← copy` both use the stack port',
    [[loadStack('frame'), storeStack('sp', 0, 'copy'), finish]],
  ],
  ['both use the heap port', [[loadHeap('slot'), append('copy'), finish]]],
  ['both use the ALU', [[set('copy', 'hp'), set('slot', 'hp'), finish]]],
  ['both use bus a', [[set('copy', 'hp'), branchIf(is('pair', 'value'), 'scan'), finish]]],
  ['both use the constant', [[set('copy', 1), storeStack('sp', 0, 2), finish]]],
  [
    '`objectBytes` comes too late in the cycle for a test',
    [[branchIf(equal('slot', 'objectBytes' as 'tag'), 'scan'), finish]],
  ],
  ['both use the next address', [[goto('scan'), finish]]],
  ['step 1: it runs off the end of the routine', [[set('copy', 'hp')]]],
  ['step 1: it runs off the end of the routine', [[call('move')]]],
  ['step 1: field `stackOffset` is sint(6), which cannot hold 64', [[loadStack('sp', 64), finish]]],
  ['step 1: field `a` is BusA, which has no member `heap`', [[set('copy', 'heap' as 'hp'), finish]]],
  ['step 1: a step must be an array of transfers', [finish, [finish]]],
  ['must be an array of labels and steps that ends with a step', [[finish], '.end']],
  ['and the sequencer can address 256', Array(256).fill([finish])],
])('refuses a routine: %s', (message, routine) => {
  expect(assembling(routine as Routine)).toThrow(message);
});

test('the listing gives each step its cost, and each routine its shortest path', () => {
  const listing = listMicrocode(standardMicrocode());
  expect(listing).toMatch(
    /^eviction:\n +3 +1 +6 +value ← selected; stackWord ← stack\[object of selected\]; call move$/m,
  );
  expect(listing).toMatch(/ 1\/2 +2 +heap\[hp\+\+\] ← stackWord; stack\[object\] ← 0x32$/m);
  expect(microLabels(standardMicrocode()).slice(0, 4)).toEqual([
    'forwarding',
    'forwarding+1',
    'forwarding.follow',
    'eviction',
  ]);
});

describe("a user's module", () => {
  const folder = mkdtempSync(join(tmpdir(), 'flophouse-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  let modules = 0;
  const load = (text: string) => {
    const file = join(folder, `${modules++}.mjs`);
    writeFileSync(file, text);
    return loadMicrocode(file);
  };

  test('replaces a routine and keeps the rest', async () => {
    const microcode = await load('export default (_, standard) => ({ eviction: [[], ...standard.eviction] });');
    expect(microcode.words).toHaveLength(standardMicrocode().words.length + 1);
  });

  test('is named in what goes wrong with it', async () => {
    await expect(load('export default 1;')).rejects.toThrow(/\d\.mjs: its default export must be a function/);
    await expect(load('export default () => ({ evict: [] });')).rejects.toThrow(/\.mjs: no routine is replaced/);
    await expect(load("export default (m) => ({ move: [[m.goto('x')]] });")).rejects.toThrow(
      /\.mjs: microcode routine `move`/,
    );
    await expect(loadMicrocode(join(folder, 'absent.mjs'))).rejects.toThrow('absent.mjs: no such file');
  });
});
