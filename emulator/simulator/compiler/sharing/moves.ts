import { wordsFor } from '../../storage.ts';
import { addressOf, type Node } from '../node.ts';
import { mapCases, type Move, type Statement, storesOf } from '../schedule.ts';

type Store = Extract<Statement, { kind: 'store' }>;

const endOf = (state: Node): number => addressOf(state) + wordsFor(state.width);

/**
 * Makes one move of the stores that copy at least `least` neighbouring registers to neighbouring registers, as a shift
 * register or a pipeline does. `earlier` has the registers that may have been stored before the block.
 */
export function mergeMoves(
  block: readonly Statement[],
  least = 2,
  earlier: ReadonlySet<Node> = new Set(),
): Statement[] {
  const stored = new Set(earlier);
  return withMoves(block, least, earlier).map((statement) => {
    const merged = mapCases(statement, (body) => mergeMoves(body, least, stored));
    for (const state of storesOf(statement)) stored.add(state);
    return merged;
  });
}

/** Of the block's own stores. */
function withMoves(block: readonly Statement[], least: number, earlier: ReadonlySet<Node>): Statement[] {
  const firstStore = new Map<Node, number>();
  for (const [i, statement] of block.entries()) {
    for (const state of storesOf(statement)) if (!firstStore.has(state)) firstStore.set(state, i);
  }
  const copies = block.filter(
    (each, i): each is Store =>
      each.kind === 'store' &&
      each.value.kind.op === 'state' &&
      each.value.width === each.state.width &&
      firstStore.get(each.state) === i &&
      !earlier.has(each.value),
  );

  // A move goes before the first store to any of its registers, and is given up if another move would spoil it.
  const before = new Map<number, Move[]>();
  const [moved, touched] = [new Set<Statement>(), new Set<Node>()];
  for (const run of runsOf(copies).filter(({ length }) => length >= least)) {
    const registers = run.flatMap(({ state, value }) => [state, value]);
    if (registers.some((register) => touched.has(register))) continue;
    for (const register of registers) touched.add(register);
    for (const store of run) moved.add(store);
    const [from, to] = [addressOf(run[0].value), addressOf(run[0].state)];
    const stores = run.map(({ state }) => state);
    const move: Move = { kind: 'move', from, to, words: endOf(stores.at(-1)!) - to, stores };
    const place = Math.min(...registers.map((register) => firstStore.get(register) ?? Infinity));
    before.set(place, [...(before.get(place) ?? []), move]);
  }
  return block.flatMap((statement, i) => [...(before.get(i) ?? []), ...(moved.has(statement) ? [] : [statement])]);
}

function runsOf(copies: readonly Store[]): Store[][] {
  const runs: Store[][] = [];
  for (const copy of copies.toSorted((a, b) => addressOf(a.state) - addressOf(b.state))) {
    const last = runs.at(-1)?.at(-1);
    const follows = last && endOf(last.state) === addressOf(copy.state) && endOf(last.value) === addressOf(copy.value);
    if (follows) runs.at(-1)!.push(copy);
    else runs.push([copy]);
  }
  return runs;
}
