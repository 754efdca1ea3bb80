import type { CellId, Netlist, WritePort } from '../../../hdl/language/netlist/netlist.ts';
import { clockedCells } from '../../../hdl/language/netlist/sources.ts';
import type { Plan, Tap } from '../backend.ts';
import { BUFFER_WORDS, FAILED, type Storage, TICK, wordsFor } from '../storage.ts';
import type { Graph } from './graph.ts';
import { Lowering } from './lower.ts';
import type { Effects, Node, Update, Write } from './node.ts';
import type { Profile } from './profile.ts';
import { widthOf } from './wide.ts';

export interface Program {
  readonly graph: Graph;
  readonly effects: Effects;
  readonly profile?: Profile;
}

/** One clock cycle of a design, with the plan's stop and taps. */
export function lowerCycle(
  netlist: Netlist,
  storage: Storage,
  { until, taps }: Plan,
): Program & { lowering: Lowering } {
  const { registers, memories, assertions } = netlist;
  const roots = [until, ...clockedCells(netlist), ...taps.flatMap(({ cells, when }) => [...cells, when])].filter(
    (id) => id !== undefined,
  );
  const lowering = new Lowering(netlist, storage, roots);
  const { graph, wide } = lowering;

  const updates = registers.flatMap(({ cell, next }): Update[] => {
    const limbs = wide.limbs(lowering.parts(next));
    return wide.limbs(lowering.parts(cell)).map((state, i) => ({ state, next: limbs[i] }));
  });
  const writes = [
    ...memories.flatMap(({ writes }, memory) => writes.flatMap((port) => portWrites(lowering, memory, port))),
    // Reversed, so that the first assertion to fail is the one left in the word.
    ...assertions
      .map(({ violated }, i) => fixedWrite(graph, lowering.node(violated), FAILED, graph.constant(32, i + 1)))
      .reverse(),
  ];
  if (taps.length > 0) {
    const tick = graph.state(TICK, 32);
    updates.push({ state: tick, next: graph.binary('add', tick, graph.constant(32, 1)) });
    for (const tap of taps) addTap(lowering, tap, tick, updates, writes);
  }
  return {
    lowering,
    graph,
    effects: { stop: until === undefined ? undefined : lowering.node(until), updates, writes },
  };
}

/** Copies one cell to `storage.sample` and changes nothing else. */
export function lowerSample(netlist: Netlist, storage: Storage, cell: CellId): Program {
  const lowering = new Lowering(netlist, storage, [cell]);
  const always = lowering.graph.constant(1, 1);
  const limbs = lowering.wide.limbs(lowering.parts(cell));
  const writes = limbs.map((limb, i) => fixedWrite(lowering.graph, always, storage.sample + i, limb));
  return { graph: lowering.graph, effects: { updates: [], writes } };
}

export function fixedWrite(graph: Graph, enable: Node, address: number, value: Node): Write {
  return { enable, column: { base: address, stride: 1, depth: 1 }, index: graph.constant(1, 0), value };
}

function portWrites(lowering: Lowering, memory: number, port: WritePort): Write[] {
  const { graph, wide } = lowering;
  const index = lowering.node(port.address);
  const data = lowering.parts(port.data);
  const inRange = graph.compare('ult', graph.zext(index, 32), graph.constant(32, lowering.column(memory, 0).depth));
  const enable = graph.binary('and', lowering.node(port.enable), inRange);
  const masks = port.mask === undefined ? [] : laneMasks(lowering, port.mask, widthOf(data));
  return wide
    .limbs(data)
    .map((value, i) => ({ enable, column: lowering.column(memory, 32 * i), index, value, mask: masks[i] }));
}

/** For each limb of an element, the bits that a port's mask lets through. */
function laneMasks(lowering: Lowering, mask: CellId, width: number): Node[] {
  const { wide } = lowering;
  const bits = lowering.parts(mask);
  const count = widthOf(bits);
  const lanes = Array.from({ length: count }, (_, lane) => wide.sext([wide.field(bits, lane, 1)], width / count));
  return wide.limbs(lanes.reverse().flat());
}

function addTap(
  lowering: Lowering,
  { cells, when, buffer }: Tap,
  tick: Node,
  updates: Update[],
  writes: Write[],
): void {
  const { graph, wide } = lowering;
  const enable = when === undefined ? graph.constant(1, 1) : lowering.node(when);
  const index = graph.state(buffer, 32);
  let length = 0;
  for (const value of [tick, ...cells.flatMap((cell) => wide.limbs(lowering.parts(cell)))]) {
    writes.push({ enable, column: { base: buffer + 1 + length, stride: 1, depth: BUFFER_WORDS }, index, value });
    length += wordsFor(value.width);
  }
  updates.push({
    state: index,
    next: graph.mux(enable, graph.binary('add', index, graph.constant(32, length)), index),
  });
}
