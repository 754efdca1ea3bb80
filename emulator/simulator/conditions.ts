import type { Cell, CellId, Logic, Netlist } from '../../hdl/language/netlist/netlist.ts';
import type { Directory } from './directory.ts';

/** What a logic analyser looks for in a cycle: a one-bit signal, unsigned bits in a range, or a combination. */
export type Condition =
  | string
  | { readonly path: string; readonly from: number | bigint; readonly to?: number | bigint }
  | { readonly all: readonly Condition[] }
  | { readonly any: readonly Condition[] }
  | { readonly not: Condition };

/** The same design with logic that tests a condition, so that the simulator tests it without leaving its own code. */
export function withCondition<N extends Netlist>(netlist: N, directory: Directory, condition: Condition): [N, CellId] {
  if (typeof condition === 'string') return [netlist, directory.condition(condition)];
  const cells: Cell[] = [...netlist.cells];
  const add = (logic: Logic, args: CellId[], width = 1): CellId => cells.push({ ...logic, width, args, scope: 0 }) - 1;
  const constant = (value: number | bigint, width: number): CellId =>
    add({ op: 'const', value: BigInt(value) }, [], width);
  const fold = (op: 'and' | 'or', parts: readonly Condition[]): CellId =>
    parts.map(build).reduce((a, b) => add({ op }, [a, b]), constant(op === 'and' ? 1 : 0, 1));

  function build(part: Condition): CellId {
    if (typeof part === 'string') return directory.condition(part);
    if ('all' in part) return fold('and', part.all);
    if ('any' in part) return fold('or', part.any);
    if ('not' in part) return add({ op: 'not' }, [build(part.not)]);
    const { cell } = directory.signal(part.path);
    const { width } = cells[cell];
    const largest = (1n << BigInt(width)) - 1n;
    const [low, high] = [BigInt(part.from), BigInt(part.to ?? part.from)];
    const [from, to] = [low < 0n ? 0n : low, high > largest ? largest : high];
    if (from > to) return constant(0, 1);
    if (from === to) return add({ op: 'eq' }, [cell, constant(from, width)]);
    const offset = add({ op: 'sub' }, [cell, constant(from, width)], width);
    return add({ op: 'not' }, [add({ op: 'ult' }, [constant(to - from, width), offset])]);
  }

  const cell = build(condition);
  return [{ ...netlist, cells }, cell];
}
