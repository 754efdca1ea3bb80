/** What the tests on the way to the present place have shown. The facts of all places form a tree. */
import { both, UNKNOWN, type Bits } from './bits.ts';

/** A fact, and all those before it. */
export interface Knowledge {
  readonly parent: Knowledge | undefined;
  readonly depth: number;
  readonly subject: object;
  readonly bits: Bits;
  readonly before: Bits;
}

const RECENT_FACTS = 32;

export class Facts {
  current: Knowledge = { parent: undefined, depth: 0, subject: this, bits: UNKNOWN, before: UNKNOWN };
  readonly #table = new Map<object, Bits>();

  about(subject: object): Bits {
    return this.#table.get(subject) ?? UNKNOWN;
  }

  learn(subject: object, bits: Bits): void {
    const before = this.about(subject);
    this.current = { parent: this.current, depth: this.current.depth + 1, subject, bits: both(before, bits), before };
    this.#table.set(subject, this.current.bits);
  }

  /** Takes time in step with the distance, which is short between the places that are visited in turn. */
  moveTo(target: Knowledge): void {
    const fork = common(this.current, target);
    for (let fact = this.current; fact !== fork; fact = fact.parent!) this.#table.set(fact.subject, fact.before);
    const path: Knowledge[] = [];
    for (let fact = target; fact !== fork; fact = fact.parent!) path.push(fact);
    for (const { subject, bits } of path.reverse()) this.#table.set(subject, bits);
    this.current = target;
  }
}

/** What is known at both of two places. */
export function common(a: Knowledge, b: Knowledge): Knowledge {
  while (a !== b) {
    if (a.depth > b.depth) a = a.parent!;
    else b = b.parent!;
  }
  return a;
}

/** Whether one of the latest facts gives all the bits of `mask` for `subject`. */
export function recalls(knowledge: Knowledge, subject: object, mask: number): boolean {
  let fact: Knowledge | undefined = knowledge;
  for (let steps = 0; fact && steps < RECENT_FACTS; steps++, fact = fact.parent) {
    if (fact.subject === subject) return (fact.bits.mask & mask) === mask;
  }
  return false;
}
