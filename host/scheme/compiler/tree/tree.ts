/**
 * The simplified tree. No local is ever assigned, built-ins are inlined, and every call to a known procedure names the
 * clause that it enters.
 */
import type { Label } from '../../../assembler/program.ts';
import type { Location } from '../../../source/location.ts';
import type { Declarations } from '../expanded/declarations.ts';
import type { Datum } from '../data/datum.ts';

/** The place in the user's source that some code stands for. The library's own code has none. */
export type Place = Location | undefined;

export interface Local {
  readonly name: string;
  /** Never an undercount. */
  references: number;
}

/** A global variable that needs a word of memory. */
export interface Global {
  readonly name: string;
  readonly library?: boolean;
  /** What the word holds when the program starts. By default it is unbound. */
  readonly initial?: Datum;
  /** Once defined it never changes, so what a test shows of it stays true. */
  readonly fixed?: boolean;
  /** If it holds a record type: a number that no other has. */
  readonly recordType?: number;
}

export interface Definition {
  readonly parameters: readonly Local[];
  readonly body: Node;
}

/** One way to call a procedure. Operands past `unpacked(clause)` arrive as a list, in the last parameter. */
export interface Clause {
  readonly procedure: Procedure;
  readonly required: number;
  readonly variadic: boolean;
  readonly declared: Declarations;
  readonly label: Label;
  /** If its tail calls to itself are jumps: for each parameter, whether they change it. */
  varying?: readonly boolean[];
  /** A global's clause is simplified when this is first called, so one that nothing enters costs nothing. */
  definition(): Definition;
}

/**
 * How a procedure reaches its free variables:
 * - `static`: it has none.
 * - `lifted`: callers pass them as further arguments.
 * - `closure`: through a closure.
 * - `expanded`: it has one caller besides itself, and its body stands in place of that call.
 * - `join`: all its calls have the continuation of its definition, so they are jumps.
 */
export type Representation = 'static' | 'lifted' | 'closure' | 'expanded' | 'join';

export interface Procedure {
  readonly name: string | undefined;
  readonly at: Place;
  readonly library: boolean;
  readonly clauses: Clause[];
  /** Holds the closure, if there is one. */
  readonly variable: Local;
  representation: Representation;
  /** Whether it is used other than by calling it. Known only for local procedures. */
  escapes: boolean;
  free: readonly Local[];
}

export type Step =
  /** With no variable, the value is dropped. */
  | { readonly kind: 'bind'; readonly variable: Local | undefined; readonly value: Node }
  /** Procedures that all refer to one another. */
  | { readonly kind: 'procedures'; readonly group: readonly Procedure[] };

export type Node =
  | { readonly kind: 'constant'; readonly value: Datum; readonly at?: Place }
  /** A machine word that is not a Scheme value. */
  | { readonly kind: 'word'; readonly value: number }
  | { readonly kind: 'local'; readonly variable: Local }
  | { readonly kind: 'global'; readonly variable: Global; readonly at: Place }
  | { readonly kind: 'assign'; readonly variable: Global; readonly value: Node; readonly at: Place }
  | { readonly kind: 'procedure'; readonly procedure: Procedure }
  | { readonly kind: 'if'; readonly test: Node; readonly then: Node; readonly else: Node; elseIsLikely?: boolean }
  | { readonly kind: 'block'; readonly steps: readonly Step[]; readonly result: Node }
  | { readonly kind: 'call'; readonly clause: Clause; readonly operands: readonly Node[]; readonly at: Place }
  /** A call to an unknown procedure. The operands are the procedure, their count, and the arguments, packed. */
  | { readonly kind: 'invoke'; readonly operands: readonly Node[]; readonly at: Place }
  | { readonly kind: 'primitive'; readonly name: string; readonly operands: readonly Node[]; readonly at: Place };

export type NodeOf<Kind extends Node['kind']> = Extract<Node, { kind: Kind }>;

/** How many arguments of any call travel by themselves. The others form a list. */
export const UNPACKED_ARGUMENTS = 8;

export function unpacked({ required }: Pick<Clause, 'required'>): number {
  return Math.min(required, UNPACKED_ARGUMENTS);
}

export function takesList({ required, variadic }: Pick<Clause, 'required' | 'variadic'>): boolean {
  return variadic || required > UNPACKED_ARGUMENTS;
}

export function accepts({ required, variadic }: Clause, count: number): boolean {
  return variadic ? count >= required : count === required;
}

/** Whether the procedure's body is part of the code of another. */
export function isOpenCoded({ representation }: Procedure): boolean {
  return representation === 'expanded' || representation === 'join';
}
