/** Finds the local procedures that need no call, the ones that escape, the loops, and the likelier arm of each conditional. */
import { endsInTail } from '../lower/primitives/index.ts';
import { isOpenCoded, type Clause, type Node, type NodeOf, type Procedure } from '../tree/tree.ts';

/** Stands for a continuation. That of an open-coded procedure turns out to be the `same` as another. */
interface Continuation {
  same?: Continuation;
}

/** What the paths through a node that are not cold may do, as bits. */
const CALLS = 1;
const REPEATS = 2;

/** With `openLoops` false, a procedure that calls itself stays a procedure, so that its tail calls can keep frames. */
export function findOpenCoded(clause: Clause, openLoops: boolean): void {
  const finder = new Finder(openLoops);
  finder.clause(clause);
  if (openLoops) finder.findLoops();
}

class Finder {
  readonly #openLoops: boolean;
  /** The continuations of the calls to each local procedure. */
  readonly #calls = new Map<Procedure, Continuation[]>();
  readonly #returns = new Map<Clause, Continuation>();
  readonly #enclosing = new Set<Clause>();
  /** The calls of each clause that lie within it. */
  readonly #selfCalls = new Map<Clause, { readonly call: NodeOf<'call'>; readonly next: Continuation }[]>();

  constructor(openLoops: boolean) {
    this.#openLoops = openLoops;
  }

  clause(clause: Clause): void {
    const returns = {};
    this.#returns.set(clause, returns);
    this.#selfCalls.set(clause, []);
    this.#enclosing.add(clause);
    this.#visit(clause.definition().body, returns);
    this.#enclosing.delete(clause);
  }

  /**
   * A loop that calls pushes its frame once, before its first test. Most calls of a recursion are leaves that need no
   * frame, so a clause that also calls itself in another way is not made a loop.
   */
  findLoops(): void {
    for (const [clause, calls] of this.#selfCalls) {
      const own = resolve(this.#returns.get(clause)!);
      if (calls.length === 0 || calls.some(({ next }) => resolve(next) !== own)) continue;
      const { handler, 'never-returns': fails } = clause.declared;
      if (!isOpenCoded(clause.procedure) && (handler !== undefined || fails)) continue;
      clause.varying = clause
        .definition()
        .parameters.map((parameter, i) =>
          calls.some(({ call: { operands } }) => operands[i].kind !== 'local' || operands[i].variable !== parameter),
        );
    }
  }

  #visit(node: Node, next: Continuation): number {
    switch (node.kind) {
      case 'procedure':
        node.procedure.escapes = true;
        return 0;
      case 'assign':
        return this.#visit(node.value, {});
      case 'if': {
        const test = this.#visit(node.test, {});
        const [then, otherwise] = [this.#visit(node.then, next), this.#visit(node.else, next)];
        node.elseIsLikely = likelihood(otherwise) > likelihood(then);
        return test | then | otherwise;
      }
      case 'block': {
        let effects = 0;
        const alone: Procedure[] = [];
        for (const step of node.steps) {
          if (step.kind === 'bind') {
            effects |= this.#visit(step.value, {});
            continue;
          }
          for (const procedure of step.group) this.#calls.set(procedure, []);
          for (const { clauses } of step.group) for (const clause of clauses) this.clause(clause);
          if (step.group.length === 1) alone.push(step.group[0]);
        }
        effects |= this.#visit(node.result, next);
        for (const procedure of alone.reverse()) this.#decide(procedure, next);
        return effects;
      }
      case 'call':
      case 'invoke':
      case 'primitive': {
        let effects = 0;
        const tail = node.kind === 'primitive' && endsInTail(node.name) ? node.operands.length - 1 : -1;
        node.operands.forEach((operand, i) => (effects |= this.#visit(operand, i === tail ? next : {})));
        if (node.kind === 'primitive') return node.name === '%cold' ? 0 : effects;
        if (node.kind === 'invoke') return effects | CALLS;
        this.#calls.get(node.clause.procedure)?.push(next);
        if (this.#enclosing.has(node.clause)) this.#selfCalls.get(node.clause)!.push({ call: node, next });
        if (node.clause.declared['never-returns']) return 0;
        return (
          effects | (this.#enclosing.has(node.clause) && this.#returns.get(node.clause) === next ? REPEATS : CALLS)
        );
      }
      default:
        return 0;
    }
  }

  #decide(procedure: Procedure, definedIn: Continuation): void {
    if (procedure.escapes || procedure.clauses.length !== 1) return;
    const own = this.#returns.get(procedure.clauses[0])!;
    const calls = this.#calls.get(procedure)!.map(resolve);
    const outside = calls.filter((continuation) => continuation !== own);
    if (outside.length < calls.length && !this.#openLoops) return;
    if (outside.length === 1) {
      procedure.representation = 'expanded';
      own.same = outside[0];
    } else if (outside.every((continuation) => continuation === resolve(definedIn))) {
      procedure.representation = 'join';
      own.same = definedIn;
    }
  }
}

function resolve(continuation: Continuation): Continuation {
  while (continuation.same) continuation = continuation.same;
  return continuation;
}

/** A loop usually goes round again, and most calls of a recursion are its leaves. */
function likelihood(effects: number): number {
  return effects === REPEATS ? 2 : effects === 0 ? 1 : 0;
}
