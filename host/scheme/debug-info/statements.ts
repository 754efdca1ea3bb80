/** Chooses the instructions at which a breakpoint on a line belongs. */
import { locate } from '../../assembler/line-table.ts';
import type { LineRow } from '../../elf/dwarf/write-lines.ts';
import type { Location } from '../../source/location.ts';
import { instructionsOf, isHandlerCode, type ProcedureSpan, type SchemeExecutable } from './procedures.ts';

export interface ProcedureLines {
  readonly rows: readonly LineRow[];
  /** The statements of a line after its first. gdb takes only one in each block, so these need their own. */
  readonly copies: readonly number[];
}

const lineOf = (location?: Location): string | undefined => location && `${location.line}:${location.file}`;

/**
 * A line's code is scattered: over the subexpressions that interrupt it, its cold paths, the general version and the
 * copies that a loop makes. Its statements are where control can first come to it, in a call or in a turn of a loop.
 */
export function linesOf(program: SchemeExecutable, procedure: ProcedureSpan): ProcedureLines {
  const { address, entries } = procedure;
  const successors = instructionsOf(program, procedure).map((instruction) => instruction.successors);
  const locations = successors.map((_, i) => locate(program.info.lines, address + 4 * i));
  const lines = locations.map(lineOf);
  // A direct call skips the code that counts arguments, all of which has the location of the procedure itself.
  const isCounting = (location?: Location): boolean =>
    lineOf(location) === lines[0] && location?.column === locations[0]?.column;
  const body = entries.length > 1 && locations.slice(0, entries[1]).every(isCounting) ? entries[1] : 0;

  const retries = (index: number): boolean => isHandlerCode(program.info.labels, address + 4 * index);
  const { order, heads, predecessors } = search(successors, entries.slice(body > 0 ? 1 : 0), retries);
  const rank = new Map(order.map((index, i) => [index, i]));
  const earliest = new Map<string | undefined, number>();
  for (const index of order.toReversed()) earliest.set(lines[index], rank.get(index)!);

  function isFirstOfItsLine(index: number): boolean {
    const behind = new Set([index]);
    for (const each of behind) {
      if (heads.has(each) || rank.get(each)! <= earliest.get(lines[index])!) return true;
      for (const before of predecessors[each]) if (lines[before] !== lines[index]) behind.add(before);
    }
    return false;
  }

  const [rows, copies, stated] = [[] as LineRow[], [] as number[], new Set<string | undefined>()];
  locations.forEach((location, index) => {
    const isStatement = location !== undefined && rank.has(index) && isFirstOfItsLine(index);
    const row = { address: address + 4 * index, location, isStatement };
    // Older debuggers take a procedure's second row for the end of its prologue.
    if (index === 0 && body === 0) rows.push(row);
    if (index === body) rows.push({ ...row, endsPrologue: true });
    else if (index === 0 || isStatement || lines[index] !== lines[index - 1]) rows.push(row);
    if (isStatement && stated.has(lines[index])) copies.push(row.address);
    if (isStatement) stated.add(lines[index]);
  });
  return { rows, copies };
}

interface Search {
  /** Reverse postorder, in which an instruction comes after all that lead to it, except by a loop. */
  readonly order: readonly number[];
  /** The entries, and the first instruction of each loop. */
  readonly heads: ReadonlySet<number>;
  /** Without those that close a loop. */
  readonly predecessors: readonly (readonly number[])[];
}

/** Depth first. An instruction that `retries` a check after its handler does not make a loop. */
function search(
  successors: readonly (readonly number[])[],
  entries: readonly number[],
  retries: (index: number) => boolean,
): Search {
  const [finished, heads, predecessors] = [new Set<number>(), new Set(entries), successors.map((): number[] => [])];
  const taken = new Map<number, number>();
  for (const entry of entries) {
    for (const path = taken.has(entry) ? [] : [entry]; path.length > 0;) {
      const index = path.at(-1)!;
      const count = taken.get(index) ?? 0;
      const next = successors[index].at(count);
      taken.set(index, count + 1);
      if (next === undefined) {
        finished.add(path.pop()!);
      } else if (taken.has(next) && !finished.has(next)) {
        if (!retries(index)) heads.add(next);
      } else {
        predecessors[next].push(index);
        if (!taken.has(next)) path.push(next);
      }
    }
  }
  return { order: [...finished].reverse(), heads, predecessors };
}
