/** Constructors for the simplified tree. */
import { PAIR, TAGS } from '../../../../hdl/processor/architecture/objects.ts';
import { label } from '../../../assembler/program.ts';
import type { Declarations } from '../expanded/declarations.ts';
import { EMPTY_LIST } from '../data/datum.ts';
import type { Clause, Definition, Local, Node, Place, Procedure, Step } from './tree.ts';

export const UNSPECIFIED: Node = { kind: 'constant', value: { kind: 'unspecified' } };
export const NULL: Node = { kind: 'constant', value: EMPTY_LIST };

export function newLocal(name: string): Local {
  return { name, references: 0 };
}

export function local(variable: Local): Node {
  variable.references++;
  return { kind: 'local', variable };
}

export function word(value: number): Node {
  return { kind: 'word', value: value | 0 };
}

export function fixnum(value: number): Node {
  return { kind: 'constant', value: { kind: 'integer', value: BigInt(value) } };
}

export function string(text: string): Node {
  return { kind: 'constant', value: { kind: 'string', text } };
}

export function primitive(name: string, operands: readonly Node[], at: Place): Node {
  return { kind: 'primitive', name, operands, at };
}

export function branch(test: Node, then: Node, otherwise: Node): Node {
  return { kind: 'if', test, then, else: otherwise };
}

/** A field of what is known to be a pair. */
export function field(pair: Node, name: 'car' | 'cdr', at: Place): Node {
  return primitive('%field', [pair, word(TAGS.pair), word(PAIR[name])], at);
}

export function block(steps: Step[], result: Node): Node {
  if (steps.length === 0) return result;
  if (result.kind !== 'block') return { kind: 'block', steps, result };
  return { kind: 'block', steps: steps.concat(result.steps), result: result.result };
}

export function drop(value: Node): Step {
  return { kind: 'bind', variable: undefined, value };
}

/** Whether a node has no effect and costs nothing to repeat. */
export function isAtom({ kind }: Node): boolean {
  return kind === 'constant' || kind === 'word' || kind === 'local' || kind === 'procedure';
}

/** An atom for the value of a node, once `steps` have run. Adds to them if it must. */
export function atomize(value: Node, name: string, steps: Step[]): Node {
  if (isAtom(value)) return value;
  if (value.kind === 'block' && isAtom(value.result) && value.steps.every(({ kind }) => kind === 'procedures')) {
    steps.push(...value.steps);
    return value.result;
  }
  const variable = newLocal(name);
  steps.push({ kind: 'bind', variable, value });
  return { kind: 'local', variable };
}

/** One more use of an atom. */
export function use(atom: Node): Node {
  if (atom.kind === 'local') atom.variable.references++;
  return atom;
}

export function newProcedure(name: string | undefined, at: Place, library: boolean): Procedure {
  const variable = newLocal(name ?? 'lambda');
  return { name, at, library, clauses: [], variable, representation: 'static', escapes: false, free: [] };
}

export function newClause(
  procedure: Procedure,
  arity: Pick<Clause, 'required' | 'variadic'>,
  define: () => Definition,
  declared: Declarations = {},
): Clause {
  let definition: Definition | undefined;
  const { required, variadic } = arity;
  const start = label(procedure.name ?? 'lambda');
  return { procedure, required, variadic, declared, label: start, definition: () => (definition ??= define()) };
}

/** A procedure of no arguments that the compiler makes for itself. */
export function thunk(name: string, library: boolean, body: () => Node): Clause {
  const procedure = newProcedure(name, undefined, library);
  procedure.clauses.push(
    newClause(procedure, { required: 0, variadic: false }, () => ({ parameters: [], body: body() })),
  );
  return procedure.clauses[0];
}
