/**
 * Orders the procedures so that those which run together lie together, where they cannot collide in the instruction
 * cache. Each is followed by those that its usual paths refer to. What only rare paths need comes after all of those.
 */
import type { Label } from '../../assembler/program.ts';
import type { Line } from './codegen/code.ts';
import type { ClauseCode } from './codegen/layout.ts';
import { inLinkOrder } from './link/layout-seed.ts';
import type { Clause, Procedure } from './tree/tree.ts';

type Compiled = ReadonlyMap<Procedure, ReadonlyMap<Clause, ClauseCode | undefined>>;

/** A seed shuffles each choice that the calls leave open. */
export function inTextOrder(compiled: Compiled, seed: number): Procedure[] {
  const owners = new Map<unknown, Procedure>();
  for (const [procedure, clauses] of compiled) for (const { label } of clauses.keys()) owners.set(label, procedure);
  const shuffled = (procedures: Iterable<Procedure>): Procedure[] =>
    inLinkOrder(
      [...procedures].map((procedure) => ({ name: procedure.name ?? 'lambda', procedure })),
      seed,
    ).map(({ procedure }) => procedure);
  const callees = (procedure: Procedure, part: keyof ClauseCode): Procedure[] => {
    const mentioned = new Set<Procedure>();
    for (const code of compiled.get(procedure)!.values()) {
      for (const line of code![part]) {
        const callee = owners.get(labelIn(line));
        if (callee) mentioned.add(callee);
      }
    }
    return shuffled(mentioned).filter(({ clauses }) => !clauses[0]?.declared['never-returns']);
  };

  const order = new Set<Procedure>();
  const place = (roots: readonly Procedure[]): void => {
    const waiting = roots.toReversed();
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      if (order.has(next)) continue;
      order.add(next);
      for (const callee of callees(next, 'hot').reverse()) waiting.push(callee);
    }
  };
  const user = shuffled([...compiled.keys()].filter(({ library }) => !library));
  // The rare paths of the user's code are its arithmetic on all but fixnums, which is not rare where it happens at all.
  place(user.flatMap((procedure) => callees(procedure, 'cold')).filter(({ library }) => library));
  place(user);
  for (const procedure of order) if (procedure.library) place(callees(procedure, 'cold'));
  place(shuffled(compiled.keys()));
  return [...order];
}

function labelIn(line: Line): Label | undefined {
  const last = line.kind === 'instruction' ? line.operands[line.operands.length - 1] : undefined;
  return typeof last !== 'object' ? undefined : last.kind === 'label' ? last : last.label;
}
