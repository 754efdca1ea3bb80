import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { start } from '../../host/cli/flophouse.ts';
import { scratch } from '../../host/scratch.ts';
import { runUnderQemu, toolOutput } from '../tools.ts';

const SOURCE = fileURLToPath(new URL('../powerpc/files.c', import.meta.url));
const FLAGS = '-mcpu=405 -O2 -msoft-float -ffreestanding -nostdlib -static -fno-pic -no-pie'.split(' ');

test("the manual's gcc command gives a program that runs as it does under qemu-ppc", async () => {
  const path = scratch();
  toolOutput('powerpc-linux-gnu-gcc', [...FLAGS, SOURCE, '-lgcc', '-o', path('program')]);
  const theirs = runUnderQemu(readFileSync(path('program')), [path('file')]);
  const { child, ended } = start(['run', path('program'), '--allow-write', path(), '--', path('file')]);
  child.stdin.end();
  expect(await ended).toMatchObject({ status: theirs.status, stdout: theirs.stdout.toString() });
});
