/** A plain interpreter of the core tree, to check what expansions mean. */
import type { Expression, Program, Variable } from '../../../../host/scheme/compiler/expanded/expressions.ts';
import { listDatum, type Datum } from '../../../../host/scheme/compiler/data/datum.ts';

/** Procedures travel as if they were data; only `apply` looks inside one. */
type Procedure = (operands: Datum[]) => Datum;
type Environment = ReadonlyMap<Variable, { value?: Datum }>;
type Of<Kind> = Extract<Datum, { kind: Kind }>;

const UNSPECIFIED: Datum = { kind: 'unspecified' };
const truth = (value: boolean): Datum => ({ kind: 'boolean', value });
const int = (x: Datum): bigint => (x as Of<'integer'>).value;
const slots = (x: Datum): Datum[] => (x as Of<'vector'>).items;
const apply = (f: Datum, operands: Datum[]): Datum => (f as unknown as Procedure)(operands);
const items = (x: Datum): Datum[] => (x.kind === 'pair' ? [x.car, ...items(x.cdr)] : []);
const atom = (x: Datum): unknown => (x.kind === 'pair' || x.kind === 'vector' ? x : Object.values(x).join());

export const PRIMITIVES: Record<string, (...operands: Datum[]) => Datum> = {
  '%cons': (car, cdr) => ({ kind: 'pair', car, cdr }),
  '%car': (pair) => (pair as Of<'pair'>).car,
  '%cdr': (pair) => (pair as Of<'pair'>).cdr,
  '%eq?': (a, b) => truth(atom(a) === atom(b)),
  '%+': (a, b) => ({ kind: 'integer', value: int(a) + int(b) }),
  '%*': (a, b) => ({ kind: 'integer', value: int(a) * int(b) }),
  '%<': (a, b) => truth(int(a) < int(b)),
  '%fx<=': (a, b) => truth(int(a) <= int(b)),
  '%apply': (f, list) => apply(f, items(list)),
  '%record': (...fields) => ({ kind: 'vector', items: fields }),
  '%list->vector': (list) => ({ kind: 'vector', items: items(list) }),
  '%vector?': (x) => truth(x.kind === 'vector'),
  '%vector-ref': (vector, i) => slots(vector)[Number(int(i))],
  '%vector-set!': (vector, i, value) => (slots(vector)[Number(int(i))] = value),
  '%throw': (x) => {
    throw x;
  },
  '%catch': (body, handler) => {
    try {
      return apply(body, []);
    } catch (raised) {
      if (raised instanceof Error) throw raised;
      return apply(handler, [raised as Datum]);
    }
  },
};

/** The value of the program's last form. */
export function interpret({ library, forms }: Program): Datum {
  const globals = new Map<Variable, { value?: Datum }>();

  function evaluate(node: Expression, locals: Environment): Datum {
    const each = (nodes: readonly Expression[]) => nodes.map((part) => evaluate(part, locals));
    const extend = (variables: readonly Variable[], values: Datum[]) =>
      new Map([...locals, ...variables.map((variable, i) => [variable, { value: values[i] }] as const)]);
    switch (node.kind) {
      case 'constant':
        return node.value;
      case 'reference':
      case 'set': {
        const cell = (node.variable.scope === 'local' ? locals : globals).get(node.variable);
        if (!cell?.value) throw new Error(`${node.variable.name} has no value`);
        if (node.kind === 'reference') return cell.value;
        cell.value = evaluate(node.value, locals);
        return UNSPECIFIED;
      }
      case 'if':
        return evaluate(atom(evaluate(node.test, locals)) === atom(truth(false)) ? node.else : node.then, locals);
      case 'lambda':
        return ((operands: Datum[]) => {
          const { parameters, rest, body } = node.clauses.find(({ parameters, rest }) =>
            rest ? operands.length >= parameters.length : operands.length === parameters.length,
          )!;
          const values = [...operands.slice(0, parameters.length), listDatum(operands.slice(parameters.length))];
          return evaluate(body, extend(rest ? [...parameters, rest] : parameters, values));
        }) as unknown as Datum;
      case 'let':
      case 'letrec': {
        const variables = node.bindings.map(({ variable }) => variable);
        const inner = extend(variables, []);
        for (const { variable, value } of node.bindings) {
          inner.get(variable)!.value = evaluate(value, node.kind === 'let' ? locals : inner);
        }
        return evaluate(node.body, inner);
      }
      case 'begin':
        return each(node.body).at(-1)!;
      case 'call':
        return apply(evaluate(node.operator, locals), each(node.operands));
      case 'primitive':
        return PRIMITIVES[node.name](...each(node.operands));
    }
  }

  let last = UNSPECIFIED;
  for (const { variable, value } of [...library, ...forms]) {
    last = evaluate(value, new Map());
    if (variable) globals.set(variable, { value: last });
  }
  return last;
}
