/** From the expanded tree to the simplified one: assigned variables become cells, and constants and copies propagate. */
import { IMMEDIATES, PAIR, TAGS } from '../../../../hdl/processor/architecture/objects.ts';
import { quoted } from '../../../source/source-error.ts';
import type { Binding, Clause as ExpandedClause, Expression, TopLevel, Variable } from '../expanded/expressions.ts';
import { local } from '../expanded/constructors.ts';
import { isFalse } from '../data/datum.ts';
import type { Expanded } from '../expander/program.ts';
import { atomize, block, branch, drop, field, newClause, newLocal, newProcedure } from '../tree/nodes.ts';
import { primitive, string, UNSPECIFIED, use, word } from '../tree/nodes.ts';
import { takesList, unpacked } from '../tree/tree.ts';
import type { Clause, Definition, Node, Place, Procedure, Step } from '../tree/tree.ts';
import { callNode, simplifyPrimitive } from './calls.ts';
import { takeCensus, type Census } from './census.ts';
import { components } from './components.ts';
import { Globals, type Lambda } from './globals.ts';

const UNBOUND = word(IMMEDIATES.unbound);

const boolean = (value: boolean): Node => ({ kind: 'constant', value: { kind: 'boolean', value } });

const mayCall = ({ value }: Binding): boolean => !['lambda', 'constant', 'reference'].includes(value.kind);

export class Simplifier {
  readonly globals: Globals;
  /** The source of the global procedures' clauses, for inlining. */
  readonly sources = new Map<Clause, ExpandedClause>();
  /** The nearest enclosing place in the user's source. */
  at: Place;
  #inLibrary = false;
  #inlining = false;
  readonly #census: Census;
  readonly #roots: ReadonlyMap<string, Variable>;
  readonly #countsCalls: boolean;
  readonly #libraryFiles: ReadonlySet<string>;
  /** The atom for each local: its value, or its cell if it is assigned. Inlining a body again overwrites its locals. */
  readonly #atoms = new Map<Variable, Node>();
  /** The variables of a `letrec` that are in cells because their initialisers form a cycle, or can return twice. */
  readonly #late = new Set<Variable>();

  constructor(expanded: Expanded, libraryFiles: ReadonlySet<string>) {
    this.#census = takeCensus(expanded.program);
    this.#roots = expanded.program.roots;
    this.#countsCalls = expanded.program.library.some(({ variable }) => variable?.name === 'run-threads');
    this.#libraryFiles = libraryFiles;
    this.globals = new Globals(expanded, this.#census, (lambda, library) => {
      const procedure = this.#declare(lambda, library, library ? undefined : lambda.at);
      procedure.clauses.forEach((clause, i) => this.sources.set(clause, lambda.clauses[i]));
      return procedure;
    });
  }

  /** A procedure of the library that the compiler relies on. */
  root(name: string): Procedure {
    const variable = this.#roots.get(name);
    const meaning = variable && this.globals.meaning(variable);
    if (meaning?.kind === 'known' && meaning.value.kind === 'procedure') return meaning.value.procedure;
    throw new Error(`the library has no procedure ${name}`);
  }

  callRoot(name: string, operands: readonly Node[]): Node {
    return callNode(this, { kind: 'procedure', procedure: this.root(name) }, operands);
  }

  /** For code that the compiler adds to a procedure. */
  standingAt({ at }: Procedure): this {
    this.at = at;
    return this;
  }

  /** The user's forms, as one expression. */
  program(forms: readonly TopLevel[]): Node {
    this.#inLibrary = false;
    const steps = forms.flatMap(({ variable, value }) => {
      this.at = this.#place(value);
      const meaning = variable && this.globals.meaning(variable);
      if (meaning?.kind === 'known' && !meaning.witness) return [];
      const node = meaning?.kind === 'known' ? UNSPECIFIED : this.expression(value);
      const cell = meaning?.kind === 'known' ? meaning.witness : meaning?.kind === 'cell' ? meaning.cell : undefined;
      return [drop(cell ? { kind: 'assign', variable: cell, value: node, at: this.at } : node)];
    });
    return block(steps, UNSPECIFIED);
  }

  /** The initialiser of one of the library's variables. */
  initialiser(value: Expression): Node {
    this.#inLibrary = true;
    this.at = undefined;
    return this.expression(value);
  }

  expression(expression: Expression): Node {
    const outer = this.at;
    this.at = this.#place(expression);
    let node: Node;
    switch (expression.kind) {
      case 'constant':
        node = { kind: 'constant', value: expression.value, at: this.at };
        break;
      case 'reference':
        node = this.#reference(expression.variable);
        break;
      case 'set':
        node = this.#assign(expression.variable, this.expression(expression.value));
        break;
      case 'if': {
        const test = this.expression(expression.test);
        if (test.kind === 'constant') node = this.expression(isFalse(test.value) ? expression.else : expression.then);
        else node = branch(test, this.expression(expression.then), this.expression(expression.else));
        break;
      }
      case 'lambda': {
        const procedure = this.#declare(expression);
        node = block([this.#define([procedure])], { kind: 'procedure', procedure });
        break;
      }
      case 'call': {
        const operands = expression.operands.map(this.expression, this);
        node = callNode(this, this.expression(expression.operator), operands);
        break;
      }
      case 'primitive':
        node = simplifyPrimitive(this, expression);
        break;
      default:
        node = this.#sequence(expression);
    }
    this.at = outer;
    return node;
  }

  /** The body of a procedure, standing for the place of the call. */
  inlined(body: Expression): Node {
    const outer = this.#inlining;
    this.#inlining = true;
    const node = this.expression(body);
    this.#inlining = outer;
    return node;
  }

  /** Gives a variable its value, once `steps` have run. */
  bind(variable: Variable, value: Node, steps: Step[]): void {
    const held = this.#isCell(variable) ? primitive('%cons', [value, word(0)], this.at) : value;
    this.#atoms.set(variable, atomize(held, variable.name, steps));
  }

  #place({ at }: Expression): Place {
    return this.#inlining || this.#libraryFiles.has(at.file) ? this.at : at;
  }

  #isCell(variable: Variable): boolean {
    return this.#census.assigned.has(variable) || this.#late.has(variable);
  }

  /** Binding forms and sequences, with all those in their last places, as one block. */
  #sequence(first: Expression): Node {
    const steps: Step[] = [];
    for (let next = first; ; this.at = this.#place(next)) {
      if (next.kind === 'begin') {
        for (const form of next.body.slice(0, -1)) steps.push(drop(this.expression(form)));
        next = next.body.at(-1)!;
      } else if (next.kind === 'let') {
        for (const { variable, value } of next.bindings) this.bind(variable, this.expression(value), steps);
        next = next.body;
      } else if (next.kind === 'letrec') {
        if (next.together && this.globals.canReturnTwice && next.bindings.some(mayCall))
          this.#bindTogether(next.bindings, steps);
        else for (const group of components(next.bindings, this.#census)) this.#bindGroup(group, steps);
        next = next.body;
      } else {
        return block(steps, this.expression(next));
      }
    }
  }

  #bindGroup(group: readonly Binding[], steps: Step[]): void {
    const [first] = group;
    if (group.length === 1 && !this.#isProcedure(first) && !this.#census.mentions.get(first)!.has(first)) {
      return this.bind(first.variable, this.expression(first.value), steps);
    }
    for (const { variable, value } of this.#openGroup(group, steps)) {
      steps.push(drop(this.#assign(variable, this.expression(value))));
    }
  }

  /**
   * A `letrec` whose initialiser returns a second time assigns all its variables again (R7RS 7.3). The first time it is
   * a `letrec*`, as everywhere else, since programs often count on that.
   */
  #bindTogether(bindings: readonly Binding[], steps: Step[]): void {
    const finished = local('finished');
    this.#late.add(finished);
    this.bind(finished, boolean(false), steps);
    const again: Step[] = [];
    for (const { variable, value } of this.#openGroup(bindings, steps)) {
      const atom = atomize(this.expression(value), variable.name, steps);
      for (const list of [steps, again]) list.push(drop(this.#assign(variable, use(atom))));
    }
    const isAgain = field(use(this.#atoms.get(finished)!), 'car', this.at);
    steps.push(drop(branch(isAgain, block(again, UNSPECIFIED), this.#assign(finished, boolean(true)))));
  }

  #isProcedure({ variable, value }: Binding): boolean {
    return value.kind === 'lambda' && !this.#census.assigned.has(variable);
  }

  /** Defines the procedures of a recursive group. Gives the other bindings, which now have empty cells. */
  #openGroup(group: readonly Binding[], steps: Step[]): Binding[] {
    const procedures: Procedure[] = [];
    const others: Binding[] = [];
    for (const binding of group) {
      const { variable, value } = binding;
      if (this.#isProcedure(binding)) {
        procedures.push(this.#declare(value as Lambda));
        this.#atoms.set(variable, { kind: 'procedure', procedure: procedures.at(-1)! });
      } else {
        this.#late.add(variable);
        this.bind(variable, UNBOUND, steps);
        others.push(binding);
      }
    }
    if (procedures.length > 0) steps.push(this.#define(procedures));
    return others;
  }

  #declare(lambda: Lambda, library = this.#inLibrary, at = library ? undefined : this.#place(lambda)): Procedure {
    const procedure = newProcedure(lambda.name, at, library);
    for (const source of lambda.clauses) {
      const arity = { required: source.parameters.length, variadic: source.rest !== undefined };
      procedure.clauses.push(newClause(procedure, arity, () => this.#definition(procedure, source), source.declared));
    }
    return procedure;
  }

  /** A local procedure is simplified where it stands, while its free variables have their present meanings. */
  #define(group: readonly Procedure[]): Step {
    for (const { clauses } of group) for (const clause of clauses) clause.definition();
    return { kind: 'procedures', group };
  }

  #definition(procedure: Procedure, { parameters: names, rest, body }: ExpandedClause): Definition {
    const outer = this.at;
    this.at = procedure.at;
    this.#inLibrary = procedure.library;
    const arity = { required: names.length, variadic: rest !== undefined };
    const steps: Step[] = [];
    const parameters = names.slice(0, unpacked(arity)).map(({ name }) => newLocal(name));
    parameters.forEach((variable, i) => this.bind(names[i], { kind: 'local', variable }, steps));
    if (takesList(arity)) {
      parameters.push(newLocal(rest?.name ?? 'others'));
      let list: Node = { kind: 'local', variable: parameters.at(-1)! };
      for (const name of names.slice(unpacked(arity))) {
        this.bind(name, field(use(list), 'car', this.at), steps);
        list = atomize(field(use(list), 'cdr', this.at), 'others', steps);
      }
      if (rest) this.bind(rest, list, steps);
    }
    if (this.#countsCalls && !procedure.library) steps.push(drop(this.callRoot('%count-call', [])));
    const definition = { parameters, body: block(steps, this.expression(body)) };
    this.at = outer;
    return definition;
  }

  #reference(variable: Variable): Node {
    if (variable.scope === 'local') {
      const atom = use(this.#atoms.get(variable)!);
      if (!this.#isCell(variable)) return atom;
      const value = field(atom, 'car', this.at);
      return this.#late.has(variable) ? this.#ifBound(variable, value) : value;
    }
    const meaning = this.globals.meaning(variable);
    if (meaning.kind === 'undefined') return this.callRoot('%unbound', [string(meaning.reason)]);
    const cell = meaning.kind === 'cell' ? meaning.cell : meaning.witness;
    const value: Node | undefined = cell && { kind: 'global', variable: cell, at: this.at };
    if (meaning.kind === 'cell') return meaning.mayBeUnbound ? this.#ifBound(variable, value!) : value!;
    return block(value ? [drop(this.#ifBound(variable, value))] : [], meaning.value);
  }

  #ifBound({ name }: Variable, value: Node): Node {
    const steps: Step[] = [];
    const atom = atomize(value, name, steps);
    const complaint = this.callRoot('%unbound', [string(`${quoted(name)} is used before its definition has run`)]);
    return block(steps, branch(primitive('%=', [use(atom), UNBOUND], this.at), complaint, use(atom)));
  }

  #assign(variable: Variable, value: Node): Node {
    if (variable.scope === 'local') {
      const cell = use(this.#atoms.get(variable)!);
      return primitive('%set-field!', [cell, word(TAGS.pair), word(PAIR.car), value], this.at);
    }
    const meaning = this.globals.meaning(variable);
    if (meaning.kind === 'cell') return { kind: 'assign', variable: meaning.cell, value, at: this.at };
    return block([drop(value)], this.#reference(variable));
  }
}
