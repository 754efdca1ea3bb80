import type { Cell, CellId, Netlist, Pattern } from '../netlist/netlist.ts';
import { evaluate, matchingCase, ones } from '../netlist/semantics.ts';

type Cases = readonly (readonly Pattern[])[];

/**
 * The same design, with the same numbers for its cells, as a person would write it: no wires without names, no slices
 * of slices, no decisions on constants, no cases that repeat the default, and no ports beyond a memory's depth.
 */
export function tidy(netlist: Netlist): Netlist {
  const named = new Set(netlist.signals.map(({ cell }) => cell));
  const cells: Cell[] = [];
  const through = (id: CellId): CellId => (cells[id].op === 'wire' && !named.has(id) ? cells[id].args[0] : id);
  const valueOf = (id: CellId): bigint | undefined => (cells[id].op === 'const' ? cells[id].value : undefined);
  const isBeyond = (address: CellId, depth: number): boolean => (valueOf(address) ?? 0n) >= depth;

  function simplify(cell: Cell): Cell {
    if (cell.op === 'input' || cell.op === 'register' || cell.op === 'wire') return cell;
    const { width, scope, args } = cell;
    const constant = (value: bigint): Cell => ({ op: 'const', value, width, scope, args: [] });
    const same = (id: CellId): Cell => ({ op: 'wire', width, scope, args: [id] });
    const values = args.map(valueOf);
    if (cell.op === 'read') return isBeyond(args[0], netlist.memories[cell.memory].depth) ? constant(0n) : cell;
    if (values.every((value) => value !== undefined)) {
      const widths = args.map((arg) => cells[arg].width);
      return constant(evaluate(cell, width, values, widths));
    }
    switch (cell.op) {
      case 'mux':
        return values[0] === undefined ? cell : same(args[values[0] ? 1 : 2]);
      case 'switch':
        return values[0] === undefined ? pruneCases(cell) : same(args[1 + matchingCase(cell.cases, values[0])]);
      case 'and':
      case 'or': {
        const [neutral, decisive] = cell.op === 'and' ? [ones(width), 0n] : [0n, ones(width)];
        if (values.includes(decisive)) return constant(decisive);
        return values.includes(neutral) ? same(args[1 - values.indexOf(neutral)]) : cell;
      }
      case 'shl':
      case 'shr':
        return (values[1] ?? 0n) >= width ? constant(0n) : cell;
      case 'slice': {
        const whole = cells[args[0]];
        if (whole.op !== 'slice' || named.has(args[0])) return cell;
        return { ...cell, args: whole.args, offset: whole.offset + cell.offset };
      }
      default:
        return cell;
    }
  }

  for (const cell of netlist.cells) cells.push(simplify({ ...cell, args: cell.args.map(through) }));
  return {
    ...netlist,
    cells,
    registers: netlist.registers.map((register) => ({ ...register, next: through(register.next) })),
    memories: netlist.memories.map((memory) => ({
      ...memory,
      writes: memory.writes
        .map(({ enable, address, data, mask }) => ({
          enable: through(enable),
          address: through(address),
          data: through(data),
          mask: mask === undefined ? undefined : through(mask),
        }))
        .filter(({ address }) => !isBeyond(address, memory.depth)),
    })),
    assertions: netlist.assertions.map((assertion) => ({
      ...assertion,
      violated: through(assertion.violated),
      location: withoutFolder(assertion.location),
    })),
    covers: netlist.covers.map((cover) => ({
      ...cover,
      hit: through(cover.hit),
      location: withoutFolder(cover.location),
    })),
    prints: netlist.prints.map(({ enable, scope, parts }) => ({
      enable: through(enable),
      scope,
      parts: parts.map((part) => (typeof part === 'string' ? part : { ...part, cell: through(part.cell) })),
    })),
  };
}

/** The text of a design must not depend on where its source lies, or on the working directory. */
function withoutFolder(location: string): string {
  return location.replace(/^.*[\\/]/s, '');
}

/** A `switchOn` gives each signal all its cases, though most signals are assigned in few of them. */
function pruneCases(cell: Cell & { op: 'switch' }): Cell {
  const { width, scope } = cell;
  const [selector, ...arms] = cell.args;
  const otherwise = arms.pop()!;
  let kept: [CellId, readonly Pattern[]][];
  if (areDisjoint(cell.cases)) {
    const merged = new Map<CellId, Pattern[]>(arms.map((arm) => [arm, []]));
    arms.forEach((arm, i) => merged.get(arm)!.push(...cell.cases[i]));
    kept = [...merged].filter(([arm, patterns]) => arm !== otherwise && patterns.length > 0);
  } else {
    kept = arms.slice(0, arms.findLastIndex((arm) => arm !== otherwise) + 1).map((arm, i) => [arm, cell.cases[i]]);
    kept = kept.filter(([, patterns]) => patterns.length > 0);
  }
  if (kept.length === 0) return { op: 'wire', width, scope, args: [otherwise] };
  const cases = kept.map(([, patterns]) => patterns);
  return { op: 'switch', width, scope, cases, args: [selector, ...kept.map(([arm]) => arm), otherwise] };
}

/** Whether no value matches two patterns, so that the order of the cases does not matter. */
export function areDisjoint(cases: Cases): boolean {
  const groups = [cases.flat()];
  // Patterns that differ in the bits which all of them test cannot meet, so most pairs need no comparison.
  for (const group of groups) {
    if (group.length < 2) continue;
    const tested = group.reduce((common, { mask }) => common & mask, -1n);
    const parts = new Map<bigint, Pattern[]>(group.map(({ value }) => [value & tested, []]));
    for (const pattern of group) parts.get(pattern.value & tested)!.push(pattern);
    if (parts.size > 1) for (const part of parts.values()) groups.push(part);
    else if (group.some((a, i) => group.some((b, j) => j > i && overlap(a, b)))) return false;
  }
  return true;
}

function overlap(a: Pattern, b: Pattern): boolean {
  return ((a.value ^ b.value) & a.mask & b.mask) === 0n;
}
