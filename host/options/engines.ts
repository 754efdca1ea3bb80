/** The values of `--engine`, and what each can do. */

export const ENGINE_NAMES = ['rtl', 'isa', 'lockstep', 'verilator'] as const;

export type EngineName = (typeof ENGINE_NAMES)[number];

/** With a `clock` it runs the hardware, with a `bench` it shows signals, and with a `model` it takes observers. */
export const ENGINES_WITH: Readonly<Record<'clock' | 'bench' | 'model', readonly EngineName[]>> = {
  clock: ['rtl', 'lockstep', 'verilator'],
  bench: ['rtl', 'lockstep'],
  model: ['isa', 'lockstep'],
};
