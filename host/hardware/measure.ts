import type { CacheOptions } from '../../emulator/tools/cache.ts';
import { findTool } from '../../emulator/tools/outside-tools.ts';
import { elaborate, emitVerilog, type Netlist } from '../../hdl/language/index.ts';
import { chip } from '../../hdl/processor/system/chip.ts';
import type { ValuesOf } from '../options/table.ts';
import { FAMILIES, type Area } from './families.ts';
import { areaOf, deepestPath, signalsAlong } from './mapped-module.ts';
import { place, placeAndRoute } from './nextpnr.ts';
import type { Hardware, SYNTH_OPTIONS } from './options.ts';
import { mapToCells } from './yosys.ts';

export type Flow = Required<Omit<ValuesOf<typeof SYNTH_OPTIONS>, 'jobs'>>;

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

const TRAP = 'coprocessor.trap';

/** The area and speed of one design. `title` names it in reports of progress. */
export async function measure(netlist: Netlist, flow: Flow, title: string, tools: CacheOptions): Promise<Measurement> {
  const family = FAMILIES[flow.family];
  const device = flow.timing === 'depth' ? undefined : family.device;
  // Say so now, and not after minutes of synthesis.
  findTool('yosys');
  if (device) findTool('nextpnr-ice40');

  const mapping = await mapToCells(emitVerilog(withoutPlaces(netlist)), flow.family, title, tools);
  const area = areaOf(mapping.module, family);
  const deepest = deepestPath(mapping.module, family);
  const trap = mapping.module.netnames[TRAP]?.bits[0];
  const mayFit = device && Object.entries(device.room).every(([part, room]) => area[part as keyof Area] <= room);
  const time = flow.timing === 'placed' ? place : placeAndRoute;
  const timing = mayFit ? await time(mapping, { ...tools, device: device.flags, seed: flow.seed, title }) : undefined;
  return {
    ...area,
    logicDepth: deepest.levels,
    trapDepth: trap === undefined ? null : deepestPath(mapping.module, family, trap).levels,
    megahertz: timing ? Number(timing.megahertz.toFixed(2)) : null,
    criticalPath: signalsAlong(mapping.module, timing?.nets ?? deepest.nets),
  };
}

export function measureChip(hardware: Hardware, flow: Flow, title: string, tools: CacheOptions): Promise<Measurement> {
  return measure(elaborate(chip(hardware.parameters, hardware.microcode)), flow, title, tools);
}

/** Synthesis ignores assertions, and their places in the source must not decide whether a result is found in the cache. */
function withoutPlaces(netlist: Netlist): Netlist {
  return { ...netlist, assertions: netlist.assertions.map((each) => ({ ...each, location: '' })) };
}
