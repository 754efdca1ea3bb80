import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder, toolOutput } from '../tools.ts';

const FLAGS = '-mcpu=405 -msoft-float -ffreestanding -nostdlib -static -fno-pic -no-pie'.split(' ');

/** A static executable, built as the manual says. */
export function compileC(source: URL, ...flags: string[]): Buffer {
  const output = join(scratchFolder(), 'program');
  toolOutput('powerpc-linux-gnu-gcc', [...FLAGS, ...flags, fileURLToPath(source), '-lgcc', '-o', output]);
  return readFileSync(output);
}
