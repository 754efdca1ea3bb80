import type { CacheOptions } from '../../emulator/tools/cache.ts';
import { toolVersion } from '../../emulator/tools/outside-tools.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import type { Units } from '../../hdl/processor/architecture/units.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { describeSettings, withoutStandard } from '../options/variations.ts';
import { loadMachines, optionsOfMachines } from '../options/machine.ts';
import type { ValuesOf } from '../options/table.ts';
import { checkOptions } from '../options/text.ts';
import { FAMILIES } from './families.ts';
import { flowOf, measureChip, type Flow, type Measurement } from './measure.ts';
import { HARDWARE_OPTIONS, hardwareOf, SYNTH_OPTIONS, type Hardware, type HardwareOptions } from './options.ts';
import { sideBySide, type Pool } from './side-by-side.ts';

const OPTIONS = { ...HARDWARE_OPTIONS, ...SYNTH_OPTIONS };

/** In the order in which they are added. */
const UNIT_TITLES: Readonly<Record<keyof Units, string>> = {
  stackLimit: 'stack limit',
  underflow: 'underflow',
  tro: 'TRO check',
  forwarding: 'forwarding',
  heapLimit: 'heap limit',
  sequencer: 'sequencer',
  copier: 'copier',
};

export interface SynthOptions extends ValuesOf<typeof OPTIONS>, CacheOptions {
  /** Chips to set side by side, each as its changes to the other options. By default, the units are added one by one. */
  readonly vary?: readonly HardwareOptions[];
}

export interface SynthesisRow extends Measurement {
  /** `bare core`, the unit that this row adds to the one before, as in `+ stack limit`, or what is varied. */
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
export async function synth({ cache, signal, onProgress, vary, ...options }: SynthOptions = {}): Promise<Synthesis> {
  const added = optionsOfMachines(await loadMachines([options, ...(vary ?? [])].map(({ machine }) => machine)));
  checkOptions(options, { ...OPTIONS, ...added });
  for (const changes of vary ?? []) checkOptions(changes, { ...HARDWARE_OPTIONS, ...added });
  if (vary?.length === 0) throw new UserError('synth needs at least one chip to vary');
  const flow = flowOf({ ...options, onProgress });
  const varied = async (changes: HardwareOptions): Promise<TitledChip> => ({
    title: describeSettings(changes),
    ...(await hardwareOf(withoutStandard({ ...options, ...changes }))),
  });
  const chips = vary ? await Promise.all(vary.map(varied)) : steps(await hardwareOf(options));
  const rows = await synthesiseEach(chips, flow, { cache, signal, onProgress, jobs: options.jobs });
  const tools = [await toolVersion('yosys')];
  if (rows.some(({ megahertz }) => megahertz !== null))
    tools.push(await toolVersion(FAMILIES[flow.family].device.placer));
  return { version: 1, ...flow, parameters: chips.at(-1)!.parameters, tools, rows };
}

/** What one row of the table measures. */
interface TitledChip extends Hardware {
  readonly title: string;
}

async function synthesiseEach(
  chips: readonly TitledChip[],
  flow: Flow,
  { jobs, ...tools }: CacheOptions & Pool,
): Promise<SynthesisRow[]> {
  const tasks = chips.map(({ title, ...hardware }) => async (signal: AbortSignal) => ({
    title,
    units: hardware.parameters.units,
    ...(await measureChip(hardware, flow, `\`${title}\``, { ...tools, signal })),
  }));
  // The last chip is as a rule the largest. It starts first, so that the cores finish together.
  return (await sideBySide(tasks.reverse(), { jobs, signal: tools.signal })).reverse();
}

/** The bare core, and the chip as each of its units is added. */
function steps(hardware: Hardware): TitledChip[] {
  const { parameters } = hardware;
  const step = (title: string, units: Units): TitledChip => ({
    ...hardware,
    title,
    parameters: { ...parameters, units },
  });
  let units: Units = { stackLimit: false, tro: false, underflow: false, forwarding: false, sequencer: false };
  const added = (Object.keys(UNIT_TITLES) as (keyof Units)[]).filter((unit) => parameters.units[unit]);
  return [
    step('bare core', units),
    ...added.map((unit) => step(`+ ${UNIT_TITLES[unit]}`, (units = { ...units, [unit]: true }))),
  ];
}
