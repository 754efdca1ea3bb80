import type { Pattern } from '../../../hdl/language/netlist/netlist.ts';
import type { Builder } from './builder.ts';
import type { Decision, Node } from './node.ts';
import { type Parts, type WideLogic, widthOf } from './wide.ts';

/** The most selector bits in one jump table. */
const TABLE_BITS = 10;

/** Patterns that look at more bits than this are compared a word at a time, as tables would nest too deeply. */
const MOST_BITS = 64;

/** Patterns that share no bit are tested one by one. After each test of so few, the rest may come to share some. */
const FEW_ENTRIES = 64;

/** How a switch finds its case: a tree of decisions and runs of tests, with the number of a case at each leaf. */
export type Dispatch =
  | number
  | { readonly decision: Decision; readonly arms: readonly Dispatch[] }
  | { readonly tests: readonly Test[]; readonly rest: Dispatch };

interface Test {
  readonly matches: Node;
  readonly outcome: number;
}

interface Entry extends Pattern {
  readonly outcome: number;
}

/**
 * Plans a switch as jump tables. One table does when the patterns look at few bits. Otherwise a table on bits that all
 * patterns look at, such as a primary opcode, leads to further tables on the rest.
 */
export function planDispatch(
  graph: Builder,
  wide: WideLogic,
  selector: Parts,
  cases: readonly (readonly Pattern[])[],
): Dispatch {
  const width = widthOf(selector);
  const gather = (bits: readonly bigint[]): Parts => bits.map((position) => wide.field(selector, Number(position), 1));

  function plan(entries: readonly Entry[]): Dispatch {
    if (entries.length === 0) return cases.length;
    if (entries[0].mask === 0n) return entries[0].outcome;
    const used = positionsIn(entries.reduce((union, { mask }) => union | mask, 0n));
    if (used.length <= TABLE_BITS) return tabulate(entries, used);
    if (used.length > MOST_BITS) return { tests: entries.map(wideTest), rest: cases.length };
    const shared = positionsIn(entries.reduce((common, { mask }) => common & mask, entries[0].mask));
    return shared.length > 0 && entries.length > 3 ? tabulate(entries, shared.slice(-TABLE_BITS)) : testFirst(entries);
  }

  function wideTest({ value, mask, outcome }: Entry): Test {
    const bits = wide.limbwise([selector, wide.constant(width, mask)], ([x, y]) => graph.binary('and', x, y));
    return { matches: wide.compare('eq', bits, wide.constant(width, value)), outcome };
  }

  function testFirst(entries: readonly Entry[]): Dispatch {
    const count = entries.length > FEW_ENTRIES ? entries.length >> 1 : 1;
    const tests = entries.slice(0, count).map(({ value, mask, outcome }) => {
      const bits = positionsIn(mask);
      if (bits.length === 0) return { matches: graph.constant(1, 1), outcome };
      return { matches: wide.compare('eq', gather(bits), wide.constant(bits.length, compress(value, bits))), outcome };
    });
    return { tests, rest: plan(entries.slice(count)) };
  }

  function tabulate(entries: readonly Entry[], bits: readonly bigint[]): Dispatch {
    const rest = bits.reduce((mask, position) => mask & ~(1n << position), -1n);
    const rows = entries.map(({ value, mask, outcome }, index) => ({
      value: Number(compress(value, bits)),
      mask: Number(compress(mask, bits)),
      remainder: { value: value & rest, mask: mask & rest, outcome },
      index,
    }));
    const arms: Dispatch[] = [];
    const armOf = new Map<string | number, number>();
    const rowsAt = Array.from({ length: 2 ** bits.length }, (): typeof rows => []);
    for (const row of rows) {
      // Counts through the bits that the row ignores.
      const free = (rowsAt.length - 1) & ~row.mask;
      let ignored = 0;
      do rowsAt[row.value | ignored].push(row);
      while ((ignored = (ignored - free) & free) !== 0);
    }
    const table = rowsAt.map((live) => {
      const key = live[0]?.remainder.mask === 0n ? live[0].remainder.outcome : live.map((row) => row.index).join();
      if (!armOf.has(key)) armOf.set(key, arms.push(plan(live.map((row) => row.remainder))) - 1);
      return armOf.get(key)!;
    });
    return { decision: graph.decision(graph.concat(gather(bits)), table), arms };
  }

  return plan(cases.flatMap((patterns, outcome) => patterns.map((pattern) => ({ ...pattern, outcome }))));
}

/** The node that is `outcomes[i]` when the dispatch reaches case `i`. */
export function applyDispatch(graph: Builder, dispatch: Dispatch, outcomes: readonly Node[]): Node {
  if (typeof dispatch === 'number') return outcomes[dispatch];
  if ('tests' in dispatch) {
    const rest = applyDispatch(graph, dispatch.rest, outcomes);
    return dispatch.tests.reduceRight(
      (later, { matches, outcome }) => graph.mux(matches, outcomes[outcome], later),
      rest,
    );
  }
  const arms = dispatch.arms.map((arm) => applyDispatch(graph, arm, outcomes));
  return graph.choice(dispatch.decision, arms);
}

/** Of the high bits of `mask`, the most significant first. */
function positionsIn(mask: bigint): bigint[] {
  return [...mask.toString(2)].flatMap((digit, i, { length }) => (digit === '1' ? BigInt(length - 1 - i) : []));
}

/** The bits of `value` at `positions`, side by side. */
function compress(value: bigint, positions: readonly bigint[]): bigint {
  return positions.reduce((packed, position) => (packed << 1n) | ((value >> position) & 1n), 0n);
}
