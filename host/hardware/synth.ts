import type { CacheOptions } from '../../emulator/tools/cache.ts';
import { toolVersion } from '../../emulator/tools/outside-tools.ts';
import type { Units } from '../../hdl/processor/architecture/units.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import type { ValuesOf } from '../options/table.ts';
import { checkOptions } from '../options/text.ts';
import { measureChip, type Flow, type Measurement } from './measure.ts';
import { HARDWARE_OPTIONS, hardwareOf, SYNTH_OPTIONS } from './options.ts';
import { sideBySide } from './side-by-side.ts';

const OPTIONS = { ...HARDWARE_OPTIONS, ...SYNTH_OPTIONS };

/** In the order in which they are added. */
const UNIT_TITLES: Readonly<Record<keyof Units, string>> = {
  stackLimit: 'stack limit',
  underflow: 'underflow',
  tro: 'TRO check',
  forwarding: 'forwarding',
  sequencer: 'sequencer',
};

export interface SynthOptions extends ValuesOf<typeof OPTIONS>, CacheOptions {}

export interface SynthesisRow extends Measurement {
  /** `bare core`, or the unit that this row adds to the one before: `+ stack limit`. */
  readonly title: string;
  readonly units: Units;
}

export interface Synthesis extends Flow {
  readonly version: 1;
  /** The machine of the last row. */
  readonly parameters: SystemParameters;
  /** The versions of those that were used. */
  readonly tools: readonly string[];
  readonly rows: readonly SynthesisRow[];
}

/**
 * Synthesises the chip with no coprocessor, and again as each unit that the options ask for is added.
 * @throws UserError for a bad option and for a tool that is missing or fails.
 */
export async function synth({ cache, signal, onProgress, ...options }: SynthOptions = {}): Promise<Synthesis> {
  checkOptions(options, OPTIONS);
  const { family = OPTIONS.family.default, timing = OPTIONS.timing.default, seed = OPTIONS.seed.default } = options;
  const flow = { family, timing, seed };
  const { parameters, microcode } = await hardwareOf(options);

  const tasks = steps(parameters.units).map(({ title, units }) => async (signal: AbortSignal) => {
    const hardware = { parameters: { ...parameters, units }, microcode };
    return { title, units, ...(await measureChip(hardware, flow, `\`${title}\``, { cache, signal, onProgress })) };
  });
  // The largest chip starts first, so that the cores finish together.
  const rows = (await sideBySide(tasks.reverse(), { jobs: options.jobs, signal })).reverse();
  const tools = [await toolVersion('yosys')];
  if (rows.some(({ megahertz }) => megahertz !== null)) tools.push(await toolVersion('nextpnr-ice40'));
  return { version: 1, ...flow, parameters, tools, rows };
}

function steps(wanted: Units): Pick<SynthesisRow, 'title' | 'units'>[] {
  let units: Units = { stackLimit: false, tro: false, underflow: false, forwarding: false, sequencer: false };
  const added = (Object.keys(UNIT_TITLES) as (keyof Units)[]).filter((unit) => wanted[unit]);
  return [
    { title: 'bare core', units },
    ...added.map((unit) => ({ title: `+ ${UNIT_TITLES[unit]}`, units: (units = { ...units, [unit]: true }) })),
  ];
}
