/** The values of `--preset`. docs/results.md shows how each was chosen. */
import { OPTION_GROUPS, type Options, type Settings } from './table.ts';

/** The best core and caches, which a fair comparison gives to hardware and software alike. */
export const TUNED_MACHINE = {
  dcacheMisses: 'overlapped',
  writeMiss: 'validate',
  predictor: 'dynamic',
  arithmetic: 'early',
} as const satisfies Settings;

const PRESETS: Readonly<Record<NonNullable<Settings['preset']>, Settings>> = {
  none: {},
  'tuned-software': { ...TUNED_MACHINE, checks: 'software', placement: 'escape' },
  'tuned-hardware': { ...TUNED_MACHINE, handlers: 'hardwired', tro: 'software', placement: 'escape' },
};

/** The options over their preset's. A program that is already `compiled` takes only the preset's machine. */
export function withPreset(options: Options, compiled: boolean): Options {
  const preset = Object.entries(PRESETS[options.preset ?? 'none']).filter(
    ([name]) => !compiled || !(name in OPTION_GROUPS.compiler),
  );
  return Object.fromEntries([...preset, ...Object.entries(options).filter(([, value]) => value !== undefined)]);
}
