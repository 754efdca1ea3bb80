import { readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { loadAddress, op } from '../../../host/assembler/mnemonics.ts';
import { bytes, label } from '../../../host/assembler/program.ts';
import { compare } from '../../../host/compare/comparison.ts';
import { sweep, type Progress, type SweepOptions } from '../../../host/compare/sweep.ts';
import { cross, parseVariations } from '../../../host/options/variations.ts';
import { copier, executable, exit, printer, spin } from '../run/executables.ts';
import { scratch } from '../scratch.ts';

const options = { engine: 'isa' } as const;

test('variations are read and crossed, the last fastest', () => {
  expect(cross(parseVariations(['alloc=lazy,heap', 'stack-cache=512,8K']))).toEqual([
    { alloc: 'lazy', stackCache: 512 },
    { alloc: 'lazy', stackCache: 8192 },
    { alloc: 'heap', stackCache: 512 },
    { alloc: 'heap', stackCache: 8192 },
  ]);
});

test.each([
  [['checks'], 'it must have the form OPTION=A,B'],
  [['chekcs=hardware'], '--vary cannot vary `chekcs`; did you mean `checks`?'],
  [['vcd=a,b'], '--vary cannot vary `vcd`; it can vary checks, overflow'],
  [['checks=hardware,sofware'], '--checks is `sofware`; it must be hardware or software; did you mean `software`?'],
  [['heap=1M,'], '--heap is empty'],
  [['heap=1M,1024K'], '--vary gives heap the value 1M twice'],
  [['heap=1M', 'heap=2M'], '--vary names heap twice'],
])('--vary %j is refused', (texts, message) => {
  expect(() => cross(parseVariations(texts))).toThrow(message);
});

test('a sweep that cannot be right is refused before anything runs', async () => {
  const program = { file: 'a', bytes: printer('') };
  await expect(sweep([program, { file: 'no/such.scm' }])).rejects.toThrow('cannot read no/such.scm');
  await expect(sweep([program], { vary: { microcode: ['standard', 'no.js'] } })).rejects.toThrow('no.js: ');
  await expect(sweep([program, program])).rejects.toThrow('a is given twice');
  await expect(sweep([program], { options: { checks: 'software' } })).rejects.toThrow('both fixed and varied');
  await expect(sweep([program], { options: { dcache: 32 } })).rejects.toThrow('--dcache is 32');
  await expect(compare([program], { options, clock: true })).rejects.toThrow('--engine isa counts none');
});

test('impossible, failed and differing runs are marked, and the sweep goes on', async () => {
  // Writes its own stack pointer, which lies above the heap and so moves with it.
  const wayward = executable([
    op.stw(1, 0, 1),
    op.li(0, 4),
    op.li(3, 1),
    op.mr(4, 1),
    op.li(5, 4),
    op.sc(),
    ...exit(0),
  ]);
  const { rows, sound, meanOver } = await compare(
    [
      { file: 'broken', bytes: printer('out of luck\nmore', exit(70), 2) },
      { file: 'wayward', bytes: wayward },
      { file: 'good', bytes: copier(), input: 'given', settings: { heap: 1024 * 1024 } },
    ],
    { options, vary: [{ heap: 4096 }, { checks: 'software', handlers: 'microcode' }, { heap: 8192 }], jobs: 2 },
  );
  expect(rows.map(({ state }) => state).join(' ')).toBe(
    'failed impossible failed ok impossible differs ok impossible ok',
  );
  expect(rows[0].reason).toBe('exit status 70: out of luck');
  expect(rows[5].reason).toMatch(/^on line 1 it prints ".*" where heap=4K prints ".*"$/);
  expect(rows[8]).toMatchObject({ ratio: 1, config: { heap: 1024 * 1024 }, output: { bytes: 5, start: 'given' } });
  expect([sound, meanOver]).toEqual([false, ['good']]);
});

test('an interrupted sweep resumes, and reuses only what is sound and unchanged', async () => {
  const path = scratch({ one: 'one', two: 'two' });
  symlinkSync('one', path('data'));
  const programs = [
    { file: 'spin', bytes: executable([...spin(1000), ...exit(0)]) },
    { file: 'copy', bytes: copier(path('data')) },
  ];
  const warnings: string[] = [];
  const attempt = async (more: SweepOptions = {}) => {
    let first: Progress | undefined;
    const { rows } = await sweep(programs, {
      ...{ options: { ...options, allowRead: [path()] }, results: path('results'), jobs: 1 },
      ...{ onProgress: (progress) => (first ??= progress), onWarning: (warning) => warnings.push(warning), ...more },
    });
    return { rows, reused: first!.reused };
  };
  const controller = new AbortController();
  await expect(
    attempt({ signal: controller.signal, onProgress: ({ done }) => done === 1 && controller.abort() }),
  ).rejects.toThrow('aborted');
  const resumed = await attempt();
  expect(resumed.reused).toBe(1);
  expect(await attempt()).toEqual({ rows: resumed.rows, reused: 4 });

  const saved = readdirSync(path('results')).map((name) => path(`results/${name}`));
  const damaged = saved.find((file) => readFileSync(file, 'utf8').includes('"instructions":2005'))!;
  writeFileSync(damaged, readFileSync(damaged, 'utf8').replace('2005', '2004'));
  rmSync(path('data'));
  symlinkSync('two', path('data'));
  const mended = await attempt();
  expect(warnings).toEqual([`the saved result ${damaged} is damaged (wrong checksum); running it again`]);
  expect([mended.reused, mended.rows[3].output!.start]).toEqual([1, 'two']);
  expect(mended.rows.slice(0, 2)).toEqual(resumed.rows.slice(0, 2));

  programs[0].bytes = executable(exit(0));
  const edited = await attempt({ vary: { checks: ['hardware'] } });
  expect([edited.reused, edited.rows[0].statistics!.instructions]).toEqual([1, 3]);
});

test('a result is not saved if its files changed during the sweep, or its program may have deleted one', async () => {
  const path = scratch({ data: 'one', victim: '' });
  const name = label();
  const remover = executable(
    [op.li(0, 10), ...loadAddress(3, name), op.sc(), op.li(0, 1), op.sc()],
    [name, bytes(Buffer.from(`${path('victim')}\0`))],
  );
  const warnings: string[] = [];
  const request: SweepOptions = { vary: [{}], results: path('results'), onWarning: (text) => warnings.push(text) };
  await sweep([{ file: 'remove', bytes: remover }], { ...request, options: { ...options, allowWrite: [path()] } });
  expect(readdirSync(path())).toEqual(['data', 'results']);
  await sweep([{ file: 'copy', bytes: copier(path('data')) }], {
    ...{ ...request, options: { ...options, allowRead: [path()] } },
    onProgress: ({ done }) => done === 0 && writeFileSync(path('data'), 'two'),
  });
  expect(warnings).toEqual([expect.stringContaining(`${path('data')} changed during the sweep`)]);
  expect(readdirSync(path('results'))).toEqual([]);
});
