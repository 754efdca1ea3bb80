import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { assemble } from '../../../host/assembler/assemble.ts';
import { op } from '../../../host/assembler/mnemonics.ts';
import { ha, label, lo, space, word } from '../../../host/assembler/program.ts';
import { loadElf } from '../../../host/elf/load.ts';
import { writeElf } from '../../../host/elf/write.ts';
import { runOnModel } from '../../emulator/programs/on-model.ts';
import { randomStream } from '../../emulator/programs/random-stream.ts';
import { runUnderQemu, scratchFolder, toolOutput } from '../tools.ts';

test('random instruction streams print the same in the model and under qemu-ppc', () => {
  for (let seed = 0; seed < 100; seed++) {
    const { elf, memorySize } = randomStream({ seed, length: 1500 });
    const ours = runOnModel(elf, { memorySize });
    const theirs = runUnderQemu(elf);
    expect([ours.status, theirs.status], `seed ${seed}: ${theirs.stderr}`).toEqual([0, 0]);
    expect(ours.stdout.toString('hex').match(/.{8}/g), `seed ${seed}`).toEqual(
      theirs.stdout.toString('hex').match(/.{8}/g),
    );
  }
});

test.each([
  ['on pages of their own', [undefined, undefined]],
  ['sharing a page', [0x10100, 0x10200]],
])('qemu-ppc loads text, data and zero-filled sections %s', (_, [dataAddress, zeroAddress]) => {
  const [datum, zero] = [label(), label()];
  const text = [
    ...[op.lis(4, ha(datum)), op.lwz(3, lo(datum), 4), op.lis(4, ha(zero)), op.lwzu(5, lo(zero), 4)],
    ...[op.stw(3, 0, 4), op.add(3, 3, 5), op.li(0, 1), op.sc()],
  ];
  const assembly = assemble([
    { name: '.text', kind: 'text', address: 0x10000, items: text },
    { name: '.data', kind: 'data', address: dataAddress, items: [datum, word(42)] },
    { name: '.bss', kind: 'zero', address: zeroAddress, items: [space(0x9000), zero, space(4)] },
  ]);
  expect(runUnderQemu(writeElf({ ...assembly, entry: 0x10000 })).status).toBe(42);
});

const SOURCE = fileURLToPath(new URL('files.c', import.meta.url));

function compile(...flags: string[]): Buffer {
  const output = join(scratchFolder(), 'program');
  const freestanding = ['-mcpu=405', '-msoft-float', '-ffreestanding', '-nostdlib'];
  toolOutput('powerpc-linux-gnu-gcc', [...freestanding, ...flags, SOURCE, '-lgcc', '-o', output]);
  return readFileSync(output);
}

test.each(['-O0', '-O2', '-Os'])('a C program built with %s sees the same system in both', (level) => {
  const elf = compile(level, '-static', '-fno-pic', '-no-pie', '-Wl,-Ttext-segment=0x10000');
  const folder = scratchFolder();
  const args = [join(folder, 'file')];
  const ours = runOnModel(elf, { memorySize: 1 << 20, args, writable: [folder] });
  const theirs = runUnderQemu(elf, args);
  expect(ours.stdout.toString()).toBe(theirs.stdout.toString());
  expect([ours.status, theirs.status]).toEqual([3, 3]);
  expect(loadElf(elf, 'program').symbols.map(({ name }) => name)).toContain('start');
});

test("the loader refuses gcc's other kinds of output", () => {
  expect(() => loadElf(compile('-c'), 'a.o')).toThrow('a.o: an object file');
  expect(() => loadElf(compile('-fpie', '-pie'), 'pie')).toThrow('pie: a shared library or position-independent');
});
