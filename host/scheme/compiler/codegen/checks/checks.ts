/** The checks that lazy allocation needs, in hardware or in software. */
import type { EvictionReason } from '../../program-info.ts';
import type { Address } from '../addresses.ts';
import type { Code } from '../code.ts';
import type { Frame, Site } from '../frame.ts';

export interface CheckedStore {
  readonly value: number;
  readonly address: Address;
  /** The tag of the base, if that may be in the stack cache. */
  readonly tag: number | undefined;
  readonly site: Site;
}

/** Keeps older places from pointing at objects on the stack unnoticed. Every lazy form needs this. */
export interface Barrier {
  /** A store whose value may be younger than its destination. The base is not stale. */
  store(code: Code, store: CheckedStore): void;

  /** Evicts a value that points beyond `reach`. */
  guard(code: Code, register: number, reach: number, site: Site, reason: EvictionReason): void;
}

/** What objects in frames need besides: one can move by itself and leave a stale address, or be popped. */
export interface FrameChecks extends Barrier {
  /** Makes sure that a register with a pointer of this tag is not stale when it is next used as a base. */
  refresh(code: Code, register: number, tag: number): void;

  /** The same, together with the load that needs it. */
  load(code: Code, width: 1 | 4, result: number, address: Address, tag: number): void;

  /** Compares two values as `eq?` does, into cr0. Each is given with whether it may be stale. */
  compareIdentity(code: Code, a: [number, boolean], b: [number, boolean]): void;

  /** Pops a frame and returns a result that may point into it. */
  returnResult(code: Code, frame: Frame): void;

  /** The same for a frame of size 0, which holds the address of the next. */
  returnPastLink(code: Code): void;

  /** Pops the frame of `site` for a tail call whose arguments in `registers` may point into it. */
  popArguments(code: Code, registers: readonly number[], site: Site): void;
}
