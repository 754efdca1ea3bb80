import type { Language } from '../../hardware/emit.ts';
import { EMIT_OPTIONS, HARDWARE_OPTIONS } from '../../hardware/options.ts';
import { path } from '../../options/values.ts';
import { checkOutputs, writeOutput } from '../../output/files.ts';
import { command } from '../command.ts';
import { print } from '../terminal.ts';

export const emitCommand = command({
  usage: 'emit <language>',
  purpose: 'Write the processor as verilog or firrtl',
  options: {
    output: { type: path('FILE'), meaning: 'Write this file, and not standard output' },
    ...HARDWARE_OPTIONS,
    ...EMIT_OPTIONS,
  },
  aliases: { output: 'o' },

  async perform({ files: [language], options: { output, ...options } }) {
    checkOutputs([output], [options.microcode ?? null, options.machine ?? null]);
    const { emit } = await import('../../hardware/emit.ts');
    const { text } = await emit(language as Language, options);
    if (output === undefined) print(text);
    else writeOutput(output, text);
    return 0;
  },
});
