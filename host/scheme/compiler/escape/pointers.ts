/**
 * What the analysis knows of a value. It follows only the objects that may start in a frame, and procedures. By the TRO
 * nothing in the heap points at the stack, so one value, `UNKNOWN`, can stand for all the rest.
 */
import type { Label } from '../../../assembler/program.ts';
import type { Origin } from '../flow/flow.ts';
import type { EvictionReason } from '../program-info.ts';
import type { Clause, Place } from '../tree/tree.ts';
import type { Growing, Solver } from './solver.ts';

export interface Pointer {
  readonly site?: Site;
  /** The object is in the frame of the very call that holds the pointer. */
  readonly isYoung?: boolean;
  /** The code of a procedure. */
  readonly entry?: Label;
}

export type Values = Growing<Pointer>;

/** Anything in the heap, which includes every procedure that has been lost sight of. */
export const UNKNOWN: Pointer = {};

/** A place that may evict an object. */
export interface Escape {
  readonly reason: EvictionReason;
  readonly clause: Clause;
  readonly at: Place;
  /** A tail call that leaves the clause, and so could keep its frame instead. */
  readonly call?: Origin;
}

/** All the objects that one expression makes. Their fields are as the frame that made them sees them. */
export class Site {
  readonly young: Pointer;
  readonly old: Pointer;
  readonly tag: number;
  readonly at: Place;
  /** The reach of the first of them. */
  readonly reach: number;
  readonly escapes = new Set<Escape>();
  /** What is in any field. */
  readonly contents: Values;
  /** What is stored at an offset that is not a constant. */
  readonly #anywhere: Values;
  readonly #fields = new Map<number, Values>();
  readonly #solver: Solver<Pointer>;

  constructor(solver: Solver<Pointer>, { tag, reach }: Pick<Site, 'tag' | 'reach'>, at: Place, entry?: Label) {
    this.#solver = solver;
    this.young = { site: this, isYoung: true, entry };
    this.old = { site: this, entry };
    [this.tag, this.reach, this.at] = [tag, reach, at];
    [this.contents, this.#anywhere] = [solver.set(), solver.set()];
    this.#anywhere.into(this.contents);
  }

  /** What a load may give. An offset is from the tagged pointer. */
  source(offset: number | undefined): Values {
    return offset === undefined ? this.contents : this.target(offset);
  }

  /** What a store adds to. */
  target(offset: number | undefined): Values {
    if (offset === undefined) return this.#anywhere;
    let field = this.#fields.get(offset);
    if (!field) {
      this.#fields.set(offset, (field = this.#solver.set()));
      this.#anywhere.into(field);
      field.into(this.contents);
    }
    return field;
  }
}

/** The same pointer, as any other call sees it. */
export function aged(pointer: Pointer): Pointer {
  return pointer.site?.old ?? pointer;
}

/** Passes values between a field of `holder` and the code that has it. */
export function through(holder: Pointer, from: Values, to: Values): void {
  from.each((pointer) => to.add(holder.isYoung ? pointer : aged(pointer)));
}
