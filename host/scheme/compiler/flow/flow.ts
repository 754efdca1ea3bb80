/** The flow graph of one clause, in static single assignment form. Blocks take parameters where paths meet. */
import type { Expectation } from '../../../../hdl/processor/architecture/frames.ts';
import type { Instruction as MachineInstruction, Label } from '../../../assembler/program.ts';
import type { EvictionReason } from '../program-info.ts';
import type { Local, Node, Place, Procedure } from '../tree/tree.ts';
import type { Bits } from './bits.ts';
import type { Knowledge } from './facts.ts';

/**
 * Where a value may point. `HEAP` is nowhere in the stack cache, `OLDER` is also into older frames, and n > 0 is also
 * into the top n bytes of this procedure's frame. By the TRO, all that an object leads to is within its own reach.
 */
export const REACH = { HEAP: -1, OLDER: 0 } as const;

/** The part of the tree that a value, an object or a call comes from. It is the same each time a clause is lowered. */
export type Origin = Node | Local | Procedure;

/** Where an expression's objects are made. */
export interface Verdict {
  readonly onStack: boolean;
  readonly why: string;
}

/** What `--placement escape` has found out from the whole program. */
export interface Plan {
  /** An expression that has none could not have been on the stack. */
  readonly verdicts: ReadonlyMap<Origin, Verdict>;
  /** Whether a value is sure never to point into the stack. */
  readonly offStack: ReadonlyMap<Origin, boolean>;
  /** The tail calls that keep their frames, for the sake of objects that die in the callee. */
  readonly keptFrames: ReadonlySet<Origin>;
  /** The program uses `contcall` or `dlet`. */
  readonly keepsResults: boolean;
}

export interface Temp {
  readonly kind: 'temp';
  readonly id: number;
  /** It is not a Scheme value, so no trap or collection may touch it, and it cannot wait in a frame. */
  raw: boolean;
  reach: number;
  known: Bits;
  /** What facts about the value are filed under, if other temps hold the same value. */
  identity?: object;
  origin?: Origin;
  /** The register in which it is wanted, or a temp that it will become. */
  hint?: number | Temp;
}

export interface Constant {
  readonly kind: 'constant';
  /** Signed. Static objects have their addresses from the start, so they are constants too. */
  readonly value: number;
  readonly raw: boolean;
  readonly known: Bits;
}

export type Operand =
  | Temp
  | Constant
  | { readonly kind: 'address'; readonly label: Label }
  /** A register that is not allocated, read at the moment of use. */
  | { readonly kind: 'register'; readonly number: number };

/** With no label, the code is that of the first operand, a closure. */
export interface Callee {
  readonly label: Label | undefined;
  /** Where each operand goes. */
  readonly registers: readonly number[];
  readonly origin?: Origin;
}

export interface Access {
  readonly width: 1 | 4;
  /** The tag of the base, if it may be the old address of an evicted object. */
  readonly staleTag?: number;
}

export type Action =
  | { readonly kind: 'compute'; readonly operation: string }
  /** The operands are the base and the offset. */
  | ({ readonly kind: 'load' } & Access)
  /** The operands are the base, the offset and the value. A `checked` one may break the TRO. */
  | ({
      readonly kind: 'store';
      readonly content: 'raw' | 'value' | 'checked';
      /** The value may point at an object that the program has made. */
      readonly mayPoint?: boolean;
    } & Access)
  /** The operands are the first words. `reach` places the object in the heap, in the frame, or else at r1. */
  | {
      readonly kind: 'allocate';
      readonly tag: number;
      readonly bytes: number;
      readonly reach: number;
      /** Another object follows it in the heap at once, and that one's test of the heap's limit serves for both. */
      isCovered?: boolean;
    }
  /** Lowers r1, which may overflow. The machine's `claim` is for the heap, and comes from `allocate`. */
  | { readonly kind: 'claim'; readonly bytes: number }
  /** Gives its operand, evicted if it points beyond `reach`. */
  | { readonly kind: 'guard'; readonly reach: number; readonly reason: EvictionReason }
  /** Evicts the objects beyond `reach` that the entry table leads to, since their places are about to be given up. */
  | { readonly kind: 'vacate'; readonly reach: number; readonly reason: EvictionReason }
  | { readonly kind: 'call'; readonly callee: Callee; readonly expectation: Expectation; readonly transparent: boolean }
  /** Runs a handler, or with no label the `capture` instruction. Registers survive, though objects may move. */
  | { readonly kind: 'handle'; readonly callee: Callee }
  /** An instruction that is given its result's register, if it has a result, and then its operands'. */
  | {
      readonly kind: 'machine';
      readonly name: string;
      /** The result is a new object. */
      readonly allocates?: true;
      make(...registers: number[]): MachineInstruction;
    };

interface Uses {
  readonly at: Place;
  readonly operands: readonly Operand[];
}

export interface Instruction extends Uses {
  readonly action: Action;
  result: Temp | Extract<Operand, { kind: 'register' }> | undefined;
  /** The temps, among the operands and the result, that nothing later uses. */
  dying: readonly Temp[];
  /** For the listing. */
  readonly remark: string | undefined;
}

export interface Edge {
  target: Block;
  operands: readonly Operand[];
}

/** What a path brings for one of the temps that are live at its target. */
export function source({ target, operands }: Edge, temp: Temp): Operand {
  const index = target.parameters.indexOf(temp);
  return index < 0 ? temp : operands[index];
}

export type Relation = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';

export type Test =
  | { readonly kind: 'compare'; readonly relation: Relation; readonly unsigned: boolean }
  /** It must hold of each operand. Only where `bits` is 0 can there be two. */
  | { readonly kind: 'bits'; readonly mask: number; readonly bits: number }
  /** `eq?`, where an operand may be stale. */
  | { readonly kind: 'identity' };

export type FixnumOperation = 'add' | 'subtract' | 'multiply';

export type Ending =
  | { readonly kind: 'jump' }
  /** The first edge is taken if the test holds. */
  | { readonly kind: 'branch'; readonly test: Test }
  /** The first edge has the result, and the second is taken on overflow. */
  | { readonly kind: 'arithmetic'; readonly operation: FixnumOperation; readonly result: Temp }
  | { readonly kind: 'return' }
  | { readonly kind: 'tail-call'; readonly callee: Callee }
  /** Puts the operands in `registers` and runs `instructions`, which leave with no regard for the frame. */
  | {
      readonly kind: 'exit';
      readonly registers: readonly number[];
      readonly instructions: readonly MachineInstruction[];
    };

export interface Terminator extends Uses {
  readonly ending: Ending;
  /** For each operand, whether it may point into the frame. */
  readonly young: readonly boolean[];
  readonly edges: readonly Edge[];
}

export interface Block {
  /** Its place in the graph's list. Only an edge that closes a loop leads to a block that is not later. */
  readonly index: number;
  readonly parameters: readonly Temp[];
  /** What holds on every path to it. */
  readonly knowledge: Knowledge;
  /** The entry table may lead into the frame, so that must not be popped on the way here. */
  readonly isEntered: boolean;
  instructions: Instruction[];
  terminator: Terminator | undefined;
  /** It is expected to run rarely. */
  cold: boolean;
  /** The temps that are live on entry, parameters included. */
  live: ReadonlySet<Temp>;
}

export interface Graph {
  readonly blocks: readonly Block[];
  /** Where the first block's parameters arrive. */
  readonly registers: readonly number[];
}
