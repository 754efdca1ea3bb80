/** The options that shape the hardware when there is no program to run on it. */
import { PAGE_BYTES } from '../../hdl/processor/architecture/memory-map.ts';
import type { MicroRom } from '../../hdl/processor/coprocessor/sequencer/microword.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { microcodeFrom } from './microcode.ts';
import { configure, systemParameters } from '../options/config.ts';
import { loadMachine } from '../options/machine.ts';
import { OPTION_GROUPS, type ValuesOf } from '../options/table.ts';
import { choice, count, flag, size, WORKER_COUNT } from '../options/values.ts';

const { checks, overflow, tro, underflow, heapLimit, handlers, stackCache } = OPTION_GROUPS.compiler;

const memory = {
  type: size({ min: 2 * PAGE_BYTES, max: 2 ** 30, step: PAGE_BYTES }),
  meaning: 'The size of main memory; an address beyond it is wild',
  default: 2 ** 28,
};

const core = {
  type: choice(['full', 'lean']),
  meaning: 'A lean core lacks some instructions, so that the sequencer fits an iCE40 HX8K',
  default: 'full',
} as const;

export const HARDWARE_OPTIONS = {
  ...{ checks, overflow, tro, underflow, heapLimit, handlers, stackCache },
  ...OPTION_GROUPS.machine,
  memory,
  core,
} as const;

export const EMIT_OPTIONS = {
  memory,
  core,
  top: {
    type: choice(['chip', 'board']),
    meaning: 'The chip alone, or with main memory and the cycle counters',
    default: 'chip',
  },
  vectors: { type: flag, meaning: 'In FIRRTL, make every memory a vector of registers, and not only the small ones' },
} as const;

export const SYNTH_OPTIONS = {
  family: { type: choice(['ice40', 'ecp5']), meaning: 'The kind of FPGA', default: 'ice40' },
  timing: {
    type: choice(['clock', 'placed', 'depth']),
    meaning: 'Route whatever fits the part, only place it, or give only the logic depth',
    default: 'clock',
  },
  seed: { type: count({ min: 1, max: 2 ** 31 - 1 }), meaning: "The seed of nextpnr's placer", default: 1 },
  jobs: { type: WORKER_COUNT, meaning: 'How many chips are worked on at once', otherwise: 'one for each core' },
} as const;

export type HardwareOptions = ValuesOf<typeof HARDWARE_OPTIONS>;

export interface Hardware {
  readonly parameters: SystemParameters;
  readonly microcode: MicroRom;
}

/** What `chip` is given, for a machine with these options. */
export async function hardwareOf(options: HardwareOptions): Promise<Hardware> {
  const { memory: bytes = memory.default, core: kind = core.default, ...settings } = options;
  const machine = await loadMachine(options.machine);
  const config = configure(settings, undefined, machine);
  return {
    parameters: { ...systemParameters(config, bytes, machine), core: kind },
    microcode: await microcodeFrom(config.microcode),
  };
}
