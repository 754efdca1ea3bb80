import type { Graph } from './graph.ts';
import type { Decision, Node } from './node.ts';

/** The fact that a decision takes one of some arms. Equal facts are the same object. */
export interface Fact {
  readonly decision: Decision;
  /** Bit `i` stands for arm `i`. */
  readonly arms: bigint;
  /** What branch tests the fact. The facts of single arms share their decision's branch; any other has its own. */
  readonly branch: object;
}

/** Facts that all hold whenever a value is needed or an effect happens, outermost first. */
export type Guard = readonly Fact[];

export const ALWAYS: Guard = [];

/** Looking further into a long conjunction costs more time than it finds. */
const IMPLICATION_DEPTH = 6;

/** The algebra of guards. */
export class Facts {
  readonly #graph: Graph;
  readonly #facts = new Map<Decision, Map<bigint, Fact>>();
  readonly #implications = new Map<Fact, Guard>();
  readonly #closures = new Map<Guard, Guard>();

  constructor(graph: Graph) {
    this.#graph = graph;
  }

  arm(decision: Decision, arm: number): Fact {
    return this.#fact(decision, 1n << BigInt(arm));
  }

  /** That a one-bit node has the value `level`. */
  level(node: Node, level: number): Fact {
    return node.kind.op === 'not' ? this.level(node.args[0], 1 - level) : this.arm(this.#graph.decision(node), level);
  }

  /** What is known when one guard or the other holds. */
  either(a: Guard, b: Guard): Guard {
    if (a === b || a.length === 0) return a;
    if (b.length === 0) return b;
    const others = this.#closure(b);
    const common: Fact[] = [];
    for (const fact of this.#closure(a)) {
      const other = others.find(({ decision }) => decision === fact.decision);
      if (!other) continue;
      const arms = fact.arms | other.arms;
      if (arms + 1n !== 1n << BigInt(fact.decision.arms)) common.push(this.#fact(fact.decision, arms));
    }
    // A fact that is merely implied by another that survives would be a branch for nothing.
    const stated = (fact: Fact): boolean => a.includes(fact) && b.includes(fact);
    const implied = common.flatMap((fact) => this.#impliedBy(fact));
    const result = common.filter((fact) => stated(fact) || !implied.includes(fact));
    return result.length === a.length && result.every((fact, i) => fact === a[i]) ? a : result;
  }

  #fact(decision: Decision, arms: bigint): Fact {
    let known = this.#facts.get(decision);
    if (!known) this.#facts.set(decision, (known = new Map()));
    let fact = known.get(arms);
    if (!fact) known.set(arms, (fact = { decision, arms, branch: (arms & (arms - 1n)) === 0n ? decision : {} }));
    return fact;
  }

  /** The guard with all that its facts imply. */
  #closure(guard: Guard): Guard {
    let closure = this.#closures.get(guard);
    if (!closure) {
      closure = [...new Set(guard.flatMap((fact) => [...this.#impliedBy(fact), fact]))];
      this.#closures.set(guard, closure);
    }
    return closure;
  }

  #impliedBy(fact: Fact): Guard {
    if (!this.#implications.has(fact)) this.#implications.set(fact, this.#implied(fact, IMPLICATION_DEPTH));
    return this.#implications.get(fact)!;
  }

  /** Both operands of a high `and` are high, and both of a low `or` are low. */
  #implied({ decision: { selector }, arms }: Fact, depth: number): Guard {
    const level = arms === 2n ? 1 : 0;
    if (depth === 0 || selector.width !== 1 || selector.kind.op !== (level ? 'and' : 'or')) return ALWAYS;
    return selector.args.flatMap((operand) => {
      const fact = this.level(operand, level);
      return [...this.#implied(fact, depth - 1), fact];
    });
  }
}
