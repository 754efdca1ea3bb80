/** Chooses the instructions at which a breakpoint on a line belongs. */
import { locate } from '../../assembler/line-table.ts';
import type { LineRow } from '../../elf/dwarf/write-lines.ts';
import type { Location } from '../../source/location.ts';
import { isHandlerCode, type Instruction, type ProcedureSpan, type SchemeExecutable } from './procedures.ts';

export interface ProcedureLines {
  readonly rows: readonly LineRow[];
  /** The statements of a line after its first. gdb takes only one in each block, so these need their own. */
  readonly copies: readonly number[];
}

/**
 * A line's code is scattered: over the subexpressions that interrupt it, its cold paths, the general version and the
 * copies that a loop makes. Its statements are where control can first come to it, in a call or in a turn of a loop.
 */
export function linesOf(
  program: SchemeExecutable,
  procedure: ProcedureSpan,
  instructions: readonly Instruction[],
): ProcedureLines {
  const { address, entries } = procedure;
  const locations = instructions.map((_, i) => locate(program.info.lines, address + 4 * i));
  const files = [...program.info.sources.keys()];
  const lines = locations.map((at) => (at ? at.line * files.length + files.indexOf(at.file) : 0));
  // A direct call skips the code that counts arguments, all of which has the location of the procedure itself.
  const isCounting = (at: Location | undefined, i: number): boolean =>
    lines[i] === lines[0] && at?.column === locations[0]?.column;
  const body = entries.length > 1 && locations.slice(0, entries[1]).every(isCounting) ? entries[1] : 0;

  const retries = (index: number): boolean => isHandlerCode(program.info.labels, address + 4 * index);
  const { rank, heads, predecessors } = search(instructions, entries.slice(body > 0 ? 1 : 0), retries);
  const earliest = new Map<number, number>();
  lines.forEach((line, index) => earliest.set(line, Math.min(rank[index], earliest.get(line) ?? Infinity)));

  function isFirstOfItsLine(index: number): boolean {
    if (!heads.has(index) && predecessors[index].every((before) => lines[before] === lines[index])) return false;
    const behind = new Set([index]);
    for (const each of behind) {
      if (heads.has(each) || rank[each] <= earliest.get(lines[index])!) return true;
      for (const before of predecessors[each]) if (lines[before] !== lines[index]) behind.add(before);
    }
    return false;
  }

  const [rows, copies, stated] = [[] as LineRow[], [] as number[], new Set<number>()];
  locations.forEach((location, index) => {
    const isStatement = location !== undefined && isFirstOfItsLine(index);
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
  /** Each instruction's place in reverse postorder, where it follows all that lead to it, except by a loop. */
  readonly rank: readonly number[];
  /** The entries, and the first instruction of each loop. */
  readonly heads: ReadonlySet<number>;
  /** Without those that close a loop. */
  readonly predecessors: readonly (readonly number[])[];
}

/** Depth first. An instruction that `retries` a check after its handler does not make a loop. */
function search(
  instructions: readonly Instruction[],
  entries: readonly number[],
  retries: (index: number) => boolean,
): Search {
  const [heads, predecessors] = [new Set(entries), instructions.map((): number[] => [])];
  const [rank, visits] = [instructions.map(() => Infinity), instructions.map(() => 0)];
  let unranked = instructions.length;
  for (const entry of entries) {
    for (const path = visits[entry] > 0 ? [] : [entry]; path.length > 0;) {
      const index = path.at(-1)!;
      const distance = instructions[index].onward.at(visits[index]++);
      const next = index + (distance ?? 0);
      if (distance === undefined) {
        rank[path.pop()!] = unranked--;
      } else if (visits[next] > 0 && rank[next] === Infinity) {
        if (!retries(index)) heads.add(next);
      } else if (next in instructions) {
        predecessors[next].push(index);
        if (visits[next] === 0) path.push(next);
      }
    }
  }
  return { rank, heads, predecessors };
}
