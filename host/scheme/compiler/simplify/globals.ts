/** What each global variable comes to, given that the whole program is known. */
import type { Expression, Variable } from '../expanded/expressions.ts';
import { usedBeforeDefinition } from '../expanded/early-uses.ts';
import type { Expanded } from '../expander/program.ts';
import type { Global, Node, Procedure } from '../tree/tree.ts';
import type { Census } from './census.ts';

export type Lambda = Extract<Expression, { kind: 'lambda' }>;

export type Meaning =
  /** It never changes. With a `witness`, a use might precede the definition, which sets that word. */
  | { readonly kind: 'known'; readonly value: Node; readonly witness?: Global }
  | { readonly kind: 'cell'; readonly cell: Global; readonly mayBeUnbound: boolean }
  | { readonly kind: 'undefined'; readonly reason: string };

/** The built-ins whose continuation a program can call more than once. */
const RETURN_TWICE = new Set<string | undefined>(['call-with-current-continuation', 'coroutine']);

export class Globals {
  /** The library's variables that the program uses and that must be computed before it starts. */
  readonly computed = new Map<Variable, { readonly cell: Global; readonly value: Expression }>();
  readonly canReturnTwice: boolean;
  #recordTypes = 0;
  readonly #meanings = new Map<Variable, Meaning>();
  readonly #definitions = new Map<Variable, Expression[]>();
  readonly #library: ReadonlySet<Variable | undefined>;
  readonly #early: ReadonlySet<Variable>;
  readonly #census: Census;
  readonly #declare: (lambda: Lambda, library: boolean) => Procedure;

  constructor(
    { program, warnings }: Expanded,
    census: Census,
    declare: (lambda: Lambda, library: boolean) => Procedure,
  ) {
    for (const { variable, value } of [...program.library, ...program.forms]) {
      if (variable && !this.#definitions.get(variable)?.push(value)) this.#definitions.set(variable, [value]);
    }
    for (const { variable, reason } of warnings) this.#meanings.set(variable, { kind: 'undefined', reason });
    this.#library = new Set(program.library.map(({ variable }) => variable));
    this.canReturnTwice = program.library.some(({ variable }) => RETURN_TWICE.has(variable?.name));
    this.#early = usedBeforeDefinition(program.forms);
    this.#census = census;
    this.#declare = declare;
  }

  /** A bound on the number of cells. The collector scans them all, so it leaves out the procedures that need none. */
  get count(): number {
    return [...this.#definitions].filter(
      ([variable, [value]]) => value.kind !== 'lambda' || !this.#isFixed(variable) || this.#isEarly(variable),
    ).length;
  }

  isBuiltIn(variable: Variable): boolean {
    return this.#library.has(variable);
  }

  meaning(variable: Variable): Meaning {
    let meaning = this.#meanings.get(variable);
    if (!meaning) this.#meanings.set(variable, (meaning = this.#classify(variable)));
    return meaning;
  }

  #isFixed(variable: Variable): boolean {
    return this.#definitions.get(variable)!.length === 1 && !this.#census.assigned.has(variable);
  }

  #isEarly(variable: Variable): boolean {
    return !this.isBuiltIn(variable) && this.#early.has(variable);
  }

  #makesRecordType(value: Expression): boolean {
    if (value.kind !== 'call' || value.operator.kind !== 'reference') return false;
    return value.operator.variable.name === '%make-record-type' && this.isBuiltIn(value.operator.variable);
  }

  #classify(variable: Variable): Meaning {
    const { name } = variable;
    const [value] = this.#definitions.get(variable)!;
    const library = this.isBuiltIn(variable);
    const early = this.#isEarly(variable);
    if (this.#isFixed(variable)) {
      if (value.kind === 'lambda') {
        const procedure = this.#declare(value, library);
        return { kind: 'known', value: { kind: 'procedure', procedure }, witness: early ? { name } : undefined };
      }
      if (!early && value.kind === 'constant')
        return { kind: 'known', value: { ...value, at: library ? undefined : value.at } };
      const original = !early && value.kind === 'reference' ? this.meaning(value.variable) : undefined;
      if (original?.kind === 'known' && !original.witness) return original;
    }
    const isType = this.#isFixed(variable) && this.#makesRecordType(value);
    const cell: Global = {
      name,
      library,
      initial: library && value.kind === 'constant' ? value.value : undefined,
      // A continuation can run a definition again. A record type is then laid out as before, so no harm comes of it.
      fixed: isType || (this.#isFixed(variable) && !this.canReturnTwice),
      recordType: isType ? ++this.#recordTypes : undefined,
    };
    if (library && value.kind !== 'constant') this.computed.set(variable, { cell, value });
    return { kind: 'cell', cell, mayBeUnbound: early };
  }
}
