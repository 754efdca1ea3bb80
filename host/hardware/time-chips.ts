/** The clock rate and area of the very machines that cycles are counted on. */
import type { CacheOptions } from '../../emulator/tools/cache.ts';
import { findTool, hasTool, toolVersion } from '../../emulator/tools/outside-tools.ts';
import type { EmittedDesign } from '../../hdl/language/index.ts';
import type { Settings } from '../options/table.ts';
import { checkValue } from '../options/text.ts';
import { FAMILIES, type Area } from './families.ts';
import { chipOf } from './measure.ts';
import { placeAndRoute } from './nextpnr.ts';
import { hardwareOf, SYNTH_OPTIONS } from './options.ts';
import { sideBySide, type Pool } from './side-by-side.ts';
import { mapToCells, synthesisable } from './yosys.ts';

const FAMILY = 'ecp5';
const { device } = FAMILIES[FAMILY];
const TOOLS = ['yosys', device.placer] as const;

export const CLOCK_SEEDS: readonly number[] = [1, 2, 3, 4, 5];

export interface ChipToTime {
  /** Names it in reports of progress. */
  readonly title: string;
  /** Those of a run. Any that do not shape the chip are ignored. */
  readonly settings: Settings;
}

export interface TimingOptions extends CacheOptions, Pool {
  /** Of nextpnr's placer. By default 1 to 5. */
  readonly seeds?: readonly number[];
}

export interface ChipTiming extends Area {
  /** After routing, by seed. Null where the chip does not fit. */
  readonly megahertz: readonly (number | null)[];
  readonly device: string;
  /** The versions of Yosys and nextpnr. */
  readonly tools: readonly string[];
}

export function canTimeChips(): boolean {
  return TOOLS.every(hasTool);
}

/**
 * Places and routes each chip in an ECP5, once for each seed. Entries that come to the same chip share the work, and
 * each result is kept as soon as it is known.
 * @throws UserError for a bad option and for a tool that is missing or fails.
 */
export async function timeChips(chips: readonly ChipToTime[], options: TimingOptions = {}): Promise<ChipTiming[]> {
  const { seeds = CLOCK_SEEDS, jobs, signal, cache, onProgress } = options;
  for (const seed of seeds) checkValue('seed', SYNTH_OPTIONS.seed.type, seed);
  if (jobs !== undefined) checkValue('jobs', SYNTH_OPTIONS.jobs.type, jobs);
  TOOLS.forEach(findTool);

  const designs: { title: string; design: EmittedDesign }[] = [];
  const indices: number[] = [];
  for (const { title, settings } of chips) {
    signal?.throwIfAborted();
    const design = synthesisable(chipOf(await hardwareOf(settings)));
    const same = designs.findIndex((other) => other.design.text === design.text);
    indices.push(same >= 0 ? same : designs.push({ title: `\`${title}\``, design }) - 1);
  }
  const tools: string[] = [];
  for (const tool of TOOLS) tools.push(await toolVersion(tool, signal));

  /** Works on some items side by side, and counts them in its reports. */
  function each<T, R>(items: readonly T[], work: (item: T, tools: CacheOptions) => Promise<R>): Promise<R[]> {
    const tasks = items.map((item, i) => (signal: AbortSignal) => {
      const report = (message: string): void => onProgress?.(`${message} (${i + 1} of ${items.length})`);
      return work(item, { cache, signal, onProgress: report });
    });
    return sideBySide(tasks, { jobs, signal });
  }
  const mapped = await each(designs, async ({ title, design }, tools) => ({
    title,
    mapping: await mapToCells(design, FAMILY, title, tools),
  }));
  const rates = await each(
    mapped.flatMap((chip) => seeds.map((seed) => ({ ...chip, seed }))),
    async ({ title, mapping, seed }, tools) => {
      const timing = await placeAndRoute(mapping, { ...tools, device, seed, title });
      return timing?.megahertz ?? null;
    },
  );
  return indices.map((index) => ({
    ...mapped[index].mapping.area,
    megahertz: rates.slice(index * seeds.length, (index + 1) * seeds.length),
    device: device.name,
    tools,
  }));
}
