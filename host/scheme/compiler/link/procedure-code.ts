import { LABEL } from '../../../../hdl/processor/architecture/traps.ts';
import type { Line } from '../codegen/code.ts';
import type { ClauseCode } from '../codegen/layout.ts';
import type { Clause, Procedure } from '../tree/tree.ts';

/** All the clauses of a procedure, or a routine in assembly language. */
export interface ProcedureCode {
  readonly name: string;
  readonly library: boolean;
  readonly lines: readonly Line[];
}

/** A procedure's entry comes just before its first clause, so that it can fall into it. */
export function joinClauses(
  { name = 'lambda', library, clauses }: Procedure,
  compiled: ReadonlyMap<Clause, ClauseCode | undefined>,
): ProcedureCode {
  const ordered = [...compiled].sort(([a], [b]) => clauses.indexOf(a) - clauses.indexOf(b));
  let lines: Line[] = [];
  for (const [{ label: start, declared }, code] of ordered) {
    const last = lines.at(-1);
    if (last?.kind === 'instruction' && last.spelling === 'b' && last.operands[0] === start) lines.pop();
    const [first, ...others] = code!.hot;
    const counted =
      declared.counted && first.kind === 'instruction' ? { ...first, notes: { flags: LABEL.entry } } : first;
    if (declared.counted && counted === first) throw new Error(`${name} is counted, so it cannot start with a loop`);
    lines = lines.concat([start, counted], others);
  }
  return { name, library, lines: lines.concat(...ordered.map(([, code]) => code!.cold)) };
}
