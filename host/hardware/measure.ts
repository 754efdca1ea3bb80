/** The area and speed of one design. */
import type { CacheOptions } from '../../emulator/tools/cache.ts';
import { absenceOf, findTool, hasTool } from '../../emulator/tools/outside-tools.ts';
import { elaborate, type Netlist } from '../../hdl/language/index.ts';
import { chip } from '../../hdl/processor/system/chip.ts';
import type { Options, ValuesOf } from '../options/table.ts';
import { checkOptions } from '../options/text.ts';
import { FAMILIES, type Area } from './families.ts';
import { deepestPath, signalsAlong } from './mapped-module.ts';
import { place, placeAndRoute } from './nextpnr.ts';
import { SYNTH_OPTIONS, type Hardware } from './options.ts';
import { mapToCells, synthesisable, TRAP } from './yosys.ts';

const FLOW_OPTIONS = { family: SYNTH_OPTIONS.family, timing: SYNTH_OPTIONS.timing, seed: SYNTH_OPTIONS.seed };

export type Flow = Required<ValuesOf<typeof FLOW_OPTIONS>>;

export interface SynthDesignOptions extends Partial<Flow>, CacheOptions {}

export interface Measurement extends Area {
  /** The most LUTs on any path between registers. Carry chains add nothing to it. */
  readonly logicDepth: number;
  /** The same, of the paths through the signal that gathers the coprocessor's checks, where there is one. */
  readonly trapDepth: number | null;
  /** From nextpnr, or null where that was not asked for or the design does not fit. */
  readonly megahertz: number | null;
  /** The signals that have kept their names on the slowest path, or without routing on the deepest. */
  readonly criticalPath: readonly string[];
}

/** Fills in the defaults. The ECP5's placer is not among Debian's packages, so that family does without it if it must. */
export function flowOf(options: SynthDesignOptions): Flow {
  const { family = FLOW_OPTIONS.family.default, seed = FLOW_OPTIONS.seed.default } = options;
  const { timing = FLOW_OPTIONS.timing.default, onProgress } = options;
  const { placer } = FAMILIES[family].device;
  if (family !== 'ecp5' || timing === 'depth' || hasTool(placer)) return { family, timing, seed };
  onProgress?.(`there will be no clock rate, because ${absenceOf(placer)}`);
  return { family, timing: 'depth', seed };
}

/**
 * Synthesises any design for an FPGA, and places and routes it.
 * @throws UserError for a bad option and for a tool that is missing or fails.
 */
export async function synthDesign(netlist: Netlist, options: SynthDesignOptions = {}): Promise<Measurement> {
  const { cache, signal, onProgress, ...choices } = options;
  checkOptions(choices as Options, FLOW_OPTIONS);
  return measure(netlist, flowOf(options), `\`${netlist.scopes[0].component}\``, { cache, signal, onProgress });
}

export function measureChip(hardware: Hardware, flow: Flow, title: string, tools: CacheOptions): Promise<Measurement> {
  return measure(chipOf(hardware), flow, title, tools);
}

export function chipOf({ parameters, microcode }: Hardware): Netlist {
  return elaborate(chip(parameters, microcode));
}

/** `title` names the design in reports of progress. */
async function measure(netlist: Netlist, flow: Flow, title: string, tools: CacheOptions): Promise<Measurement> {
  const family = FAMILIES[flow.family];
  const { device } = family;
  const design = synthesisable(netlist);
  // Say so now, and not after minutes of synthesis.
  findTool('yosys');
  if (flow.timing !== 'depth') findTool(device.placer);

  const mapping = await mapToCells(design, flow.family, title, tools);
  const deepest = deepestPath(mapping.module, family);
  const trap = mapping.module.netnames[TRAP]?.bits[0];
  const time = { clock: placeAndRoute, placed: place, depth: undefined }[flow.timing];
  const timing = await time?.(mapping, { ...tools, device, seed: flow.seed, title });
  return {
    ...mapping.area,
    logicDepth: deepest.levels,
    trapDepth: trap === undefined ? null : deepestPath(mapping.module, family, trap).levels,
    megahertz: timing?.megahertz ?? null,
    criticalPath: signalsAlong(mapping.module, timing?.nets ?? deepest.nets),
  };
}
