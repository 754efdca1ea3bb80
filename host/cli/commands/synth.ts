import { cross, parseVariations } from '../../options/variations.ts';
import { HARDWARE_OPTIONS, SYNTH_OPTIONS } from '../../hardware/options.ts';
import { EXIT_STATUS } from '../../run/exit-status.ts';
import { choice, list } from '../../options/values.ts';
import { command } from '../command.ts';
import { interruptibly, print, report } from '../terminal.ts';

export const OWN_SYNTH_OPTIONS = {
  ...SYNTH_OPTIONS,
  vary: { type: list('OPTION=A,B'), meaning: 'Chips to set side by side', otherwise: 'the units, added one by one' },
  format: { type: choice(['table', 'json']), meaning: 'How to print the results', default: 'table' },
} as const;

export const synthCommand = command({
  usage: 'synth',
  purpose: 'Give the area and speed of the bare core, and of each coprocessor unit added',
  options: { ...OWN_SYNTH_OPTIONS, ...HARDWARE_OPTIONS },
  aliases: { jobs: 'j' },

  async perform({ options: { format, vary: varyTexts, ...options }, added }) {
    const vary = varyTexts && cross(parseVariations(varyTexts, { ...HARDWARE_OPTIONS, ...added }));
    const { synth } = await import('../../hardware/synth.ts');
    const { formatSynthesis } = await import('../../hardware/format.ts');
    return interruptibly(async (signal) => {
      try {
        const synthesis = await synth({ ...options, vary, signal, onProgress: report });
        print(format === 'json' ? `${JSON.stringify(synthesis, null, 2)}\n` : formatSynthesis(synthesis));
        return 0;
      } catch (error) {
        if (error !== signal.reason) throw error;
        report('interrupted; what had finished is kept for the next run');
        return EXIT_STATUS.interrupted;
      }
    });
  },
});
