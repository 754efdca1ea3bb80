import { chmodSync, statSync } from 'node:fs';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { attemptWrite } from '../../../waveforms/vcd/output-file.ts';
import { COMPILER_OPTIONS } from '../../options/table.ts';
import { flag, path } from '../../options/values.ts';
import { checkOutputs, writeOutput } from '../../output/files.ts';
import { command } from '../command.ts';
import { print, report } from '../terminal.ts';

export const buildCommand = command({
  usage: 'build <file>',
  purpose: 'Compile a Scheme program to a static PowerPC ELF',
  options: {
    output: { type: path('FILE'), meaning: 'Write the executable' },
    listing: { type: flag, meaning: 'Print the assembly beside the source' },
    passes: { type: flag, meaning: "Print the program as each of the compiler's passes has it" },
    ...COMPILER_OPTIONS,
  },
  aliases: { output: 'o' },

  async perform({ files: [file], options: { output, listing, passes, ...options } }) {
    if (output === undefined && !listing && !passes) throw new UserError('build needs -o FILE, --listing or --passes');
    const { build } = await import('../../program/compile-source.ts');
    const built = await build({ file }, options);
    built.warnings.forEach(report);
    if (output !== undefined) {
      checkOutputs([output], [file, options.machine ?? null, ...built.files]);
      writeOutput(output, built.elf);
      makeExecutable(output);
    }
    if (passes) print(built.passes());
    if (listing) print(built.listing());
    return 0;
  },
});

/** Whoever may read it may run it. qemu-ppc insists on that. */
function makeExecutable(file: string): void {
  const found = statSync(file);
  if (found.isFile()) attemptWrite(file, () => chmodSync(file, found.mode | ((found.mode & 0o444) >> 2)));
}
