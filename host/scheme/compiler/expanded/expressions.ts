/** The expanded language: what is left of a whole program, libraries included, once every macro is expanded. */
import type { Location } from '../../../source/location.ts';
import type { Datum } from '../data/datum.ts';
import type { Declarations } from './declarations.ts';

/** A binding. Two variables are the same only if they are the same object; the name is for people. */
export interface Variable {
  readonly name: string;
  readonly scope: 'local' | 'global';
}

export interface Clause {
  readonly parameters: readonly Variable[];
  readonly rest: Variable | undefined;
  readonly declared?: Declarations;
  readonly body: Expression;
}

export interface Binding {
  readonly variable: Variable;
  readonly value: Expression;
}

export type Expression = { readonly at: Location } & (
  | { readonly kind: 'constant'; readonly value: Datum }
  | { readonly kind: 'reference'; readonly variable: Variable }
  | { readonly kind: 'set'; readonly variable: Variable; readonly value: Expression }
  | { readonly kind: 'if'; readonly test: Expression; readonly then: Expression; readonly else: Expression }
  /** `lambda` has one clause, `case-lambda` any number. The name is that of the variable it initialises. */
  | { readonly kind: 'lambda'; readonly name: string | undefined; readonly clauses: readonly Clause[] }
  | { readonly kind: 'let'; readonly bindings: readonly Binding[]; readonly body: Expression }
  /** `letrec*`, named `let`, `do` and internal definitions; and `letrec`, which assigns its variables `together`. */
  | {
      readonly kind: 'letrec';
      readonly bindings: readonly Binding[];
      readonly body: Expression;
      readonly together?: true;
    }
  /** Never empty. */
  | { readonly kind: 'begin'; readonly body: readonly Expression[] }
  | { readonly kind: 'call'; readonly operator: Expression; readonly operands: readonly Expression[] }
  /** An operation of the compiler, such as `%cons`. Only the library can name one, and only as an operator. */
  | { readonly kind: 'primitive'; readonly name: string; readonly operands: readonly Expression[] }
);

/** A definition of `variable`, or with none, an expression that runs for its effect. */
export interface TopLevel {
  readonly variable: Variable | undefined;
  readonly value: Expression;
}

export interface Program {
  /** The built-in library's definitions that the program can reach, each after those that its initialiser needs. */
  readonly library: readonly TopLevel[];
  /** The user's forms in order, those of the user's own libraries first. A global may be defined twice, or never. */
  readonly forms: readonly TopLevel[];
  /** The library's definitions that the compiler asked for by name. */
  readonly roots: ReadonlyMap<string, Variable>;
}
