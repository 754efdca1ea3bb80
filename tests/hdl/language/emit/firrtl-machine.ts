/**
 * Checks and runs a FIRRTL circuit by the specification's rules, sharing no code with the emitter. It checks names,
 * flows, types and initialisation, and is stricter than the specification in one way: a connect may not even widen.
 */
import { type Ground, PRIMITIVES } from './firrtl-primitives.ts';
import type { Circuit, Expression, Statement, Type } from './firrtl-reader.ts';

/** `undefined` is an indeterminate value. */
type Bits = bigint | undefined;
type Flow = 'source' | 'sink' | 'duplex';

interface Term {
  type: Type;
  flow: Flow;
  /** The value of the leaf with this suffix, such as `[2]`; of a ground type, with none. */
  get(leaf?: string): Bits;
  /** For a reference, what it refers to now and all that it can refer to. */
  path?: { now(): string | undefined; all: string[] };
}

const UInt = (width: number): Type => ({ kind: 'UInt', width });
const bundle = (fields: [string, boolean, Type][]): Type => ({
  kind: 'bundle',
  fields: new Map(fields.map(([name, flip, type]) => [name, { flip, type }])),
});
const maskOf = (type: Type): Type => (type.kind === 'vector' ? { ...type, element: maskOf(type.element) } : UInt(1));

function leavesOf(type: Type): string[] {
  if (type.kind !== 'vector') return [''];
  return Array.from({ length: type.length }, (_, i) => leavesOf(type.element).map((leaf) => `[${i}]${leaf}`)).flat();
}

function check(condition: unknown, message: string): asserts condition {
  if (!condition) throw new Error(message);
}

function typed(term: Term, type: Type): Term {
  const [actual, wanted] = [term.type, type].map((each) => JSON.stringify(each));
  check(actual === wanted && term.flow !== 'sink', `a ${term.flow} ${actual} is read as ${wanted}`);
  return term;
}

export class FirrtlMachine {
  /** The messages of the assertions that have failed. */
  readonly failures: string[] = [];
  readonly #circuit: Circuit;
  /** What drives each leaf, in order. A driver that does not apply gives `false`. */
  readonly #drivers = new Map<string, (() => Bits | false)[]>();
  readonly #state = new Map<string, Bits>();
  readonly #values = new Map<string, Bits>();
  readonly #atEdge: (() => [string, Bits][])[] = [];

  /** Every `mem` starts cleared, which the specification does not promise. */
  constructor(circuit: Circuit) {
    this.#circuit = circuit;
    this.#module(circuit.main, '');
  }

  poke(port: string, bits: bigint): void {
    this.#state.set(port, bits);
    this.#values.clear();
  }

  peek(path: string): Bits {
    if (this.#state.has(path)) return this.#state.get(path);
    if (!this.#values.has(path)) this.#values.set(path, this.#lastConnect(path));
    return this.#values.get(path);
  }

  step(): void {
    for (const [path, bits] of this.#atEdge.flatMap((sample) => sample())) this.#state.set(path, bits);
    this.#values.clear();
  }

  #lastConnect(path: string): Bits {
    for (const driver of (this.#drivers.get(path) ?? []).toReversed()) {
      const bits = driver();
      if (bits !== false) return bits;
    }
    return this.#state.get(path);
  }

  #drive(path: string, driver: () => Bits | false): void {
    this.#drivers.set(path, [...(this.#drivers.get(path) ?? []), driver]);
  }

  #reference(type: Type, flow: Flow, path: NonNullable<Term['path']>): Term {
    return {
      type,
      flow,
      path,
      get: (leaf = '') => (path.now() === undefined ? undefined : this.peek(path.now() + leaf)),
    };
  }

  /** Builds an instance, and returns its type. */
  #module(name: string, prefix: string): Type {
    const body = this.#circuit.modules.get(name);
    check(body, `no module ${name}`);
    const scope = new Map<string, Term>();
    const required: string[] = [];
    const need = (path: string, type: Type, flipped: boolean): void => {
      if (type.kind === 'bundle') {
        for (const [field, { flip, type: inner }] of type.fields) need(`${path}.${field}`, inner, flipped !== flip);
      } else if (flipped) required.push(...leavesOf(type).map((leaf) => path + leaf));
    };
    const declare = (id: string, type: Type, flow: Flow, mustConnect = false): void => {
      check(!scope.has(id), `${id} is declared twice`);
      scope.set(id, this.#reference(type, flow, { now: () => prefix + id, all: [prefix + id] }));
      need(prefix + id, type, mustConnect);
    };
    const term = (expression: Expression): Term => this.#term(expression, scope);

    /** Returns the leaves that the statements connect under all conditions. */
    const run = (statements: readonly Statement[], active: () => Bits): string[] =>
      statements.flatMap((statement): string[] => {
        switch (statement.kind) {
          case 'input':
            declare(statement.name, statement.type, 'source');
            break;
          case 'output':
          case 'wire':
            declare(statement.name, statement.type, 'duplex', true);
            break;
          case 'node': {
            const value = term(statement.value);
            declare(statement.name, typed(value, value.type).type, 'source');
            this.#drive(prefix + statement.name, () => value.get());
            break;
          }
          case 'inst':
            declare(statement.name, this.#module(statement.module, `${prefix}${statement.name}.`), 'source');
            break;
          case 'regreset': {
            typed(term(statement.clock), { kind: 'Clock' });
            const reset = typed(term(statement.reset), UInt(1));
            const initial = typed(term(statement.initial), statement.type);
            declare(statement.name, statement.type, 'duplex');
            for (const leaf of leavesOf(statement.type)) {
              const path = prefix + statement.name + leaf;
              this.#state.set(path, undefined);
              this.#atEdge.push(() => [[path, reset.get() ? initial.get(leaf) : this.#lastConnect(path)]]);
            }
            break;
          }
          case 'mem':
            declare(statement.name, this.#memory(prefix + statement.name, statement), 'source');
            break;
          case 'connect': {
            const { type, flow, path } = term(statement.sink);
            check(path && flow !== 'source' && leavesOf(type)[0] === '', 'a connect needs a ground sink');
            const value = typed(term(statement.value), type);
            for (const leaf of path.all) {
              this.#drive(leaf, () => {
                if (active() === 0n) return false;
                if (active() === undefined || path.now() === undefined) return undefined;
                return path.now() === leaf && value.get();
              });
            }
            return path.all.length === 1 ? path.all : [];
          }
          case 'when': {
            const condition = typed(term(statement.condition), UInt(1));
            const is = (level: bigint) => (): Bits => {
              const bit = active() === 1n ? condition.get() : undefined;
              return active() === 0n ? 0n : bit === undefined ? undefined : BigInt(bit === level);
            };
            const then = run(statement.then, this.#oncePerCycle(is(1n)));
            return run(statement.otherwise, this.#oncePerCycle(is(0n))).filter((leaf) => then.includes(leaf));
          }
          case 'assert': {
            typed(term(statement.clock), { kind: 'Clock' });
            const [holds, enable] = [statement.predicate, statement.enable].map((bit) => typed(term(bit), UInt(1)));
            this.#atEdge.push(() => {
              if (active() && enable.get() && !holds.get()) this.failures.push(statement.format);
              return [];
            });
          }
        }
        return [];
      });

    const connected = new Set(run(body, () => 1n));
    for (const leaf of required) check(connected.has(leaf), `${leaf} is not connected under all conditions`);
    return bundle(
      body.flatMap((port) =>
        port.kind === 'input' || port.kind === 'output' ? [[port.name, port.kind === 'input', port.type]] : [],
      ),
    );
  }

  #oncePerCycle(compute: () => Bits): () => Bits {
    const key = `#${this.#drivers.size}`;
    this.#drive(key, compute);
    return () => this.peek(key);
  }

  #memory(path: string, { type, depth, readers, writers }: Statement & { kind: 'mem' }): Type {
    const leaves = leavesOf(type);
    const port = (name: string, field: string): Bits => this.peek(`${path}.${name}.${field}`);
    for (let i = 0; i < depth; i++) for (const leaf of leaves) this.#state.set(`${path}@${i}${leaf}`, 0n);
    for (const name of readers) {
      for (const leaf of leaves) {
        this.#drive(`${path}.${name}.data${leaf}`, () =>
          port(name, 'en') ? this.#state.get(`${path}@${port(name, 'addr')}${leaf}`) : undefined,
        );
      }
    }
    this.#atEdge.push(() => {
      const written = new Map<string, Bits>();
      for (const name of writers.filter((writer) => port(writer, 'en') !== 0n)) {
        check(port(name, 'en') && port(name, 'addr')! < depth, `${path}.${name} writes to no known element`);
        for (const leaf of leaves.filter((each) => port(name, `mask${each}`))) {
          const element = `${path}@${port(name, 'addr')}${leaf}`;
          written.set(element, written.has(element) ? undefined : port(name, `data${leaf}`));
        }
      }
      return [...written];
    });
    const control: [string, boolean, Type][] = [
      ['addr', false, UInt(Math.max(1, Math.ceil(Math.log2(depth))))],
      ['en', false, UInt(1)],
      ['clk', false, { kind: 'Clock' }],
    ];
    const reader = bundle([...control, ['data', true, type]]);
    const writer = bundle([...control, ['data', false, type], ['mask', false, maskOf(type)]]);
    return bundle([...readers, ...writers].map((name) => [name, true, readers.includes(name) ? reader : writer]));
  }

  #term(expression: Expression, scope: ReadonlyMap<string, Term>): Term {
    const step = ({ path }: Term, now: () => string | undefined, all: string[]): NonNullable<Term['path']> => ({
      now: () => (path!.now() === undefined || now() === undefined ? undefined : path!.now()! + now()),
      all: path!.all.flatMap((start) => all.map((end) => start + end)),
    });
    switch (expression.kind) {
      case 'id':
        check(scope.has(expression.name), `${expression.name} is used before it is declared`);
        return scope.get(expression.name)!;
      case 'literal':
        check(expression.value < 1n << BigInt(expression.width), 'a literal does not fit its width');
        return { type: UInt(expression.width), flow: 'source', get: () => expression.value };
      case 'field': {
        const of = this.#term(expression.of, scope);
        const field = of.type.kind === 'bundle' && of.type.fields.get(expression.name);
        check(field, `no field ${expression.name}`);
        const flow = field.flip ? ({ source: 'sink', sink: 'source', duplex: 'duplex' } as const)[of.flow] : of.flow;
        return this.#reference(
          field.type,
          flow,
          step(of, () => `.${expression.name}`, [`.${expression.name}`]),
        );
      }
      case 'index': {
        const of = this.#term(expression.of, scope);
        check(of.type.kind === 'vector', 'only a vector has elements');
        const { element, length } = of.type;
        const all = Array.from({ length }, (_, i) => `[${i}]`);
        if (typeof expression.index === 'number') {
          const fixed = all[expression.index];
          check(fixed, 'a constant index is out of bounds');
          return this.#reference(
            element,
            of.flow,
            step(of, () => fixed, [fixed]),
          );
        }
        const index = this.#term(expression.index, scope);
        check(index.type.kind === 'UInt', 'an index is unsigned');
        return this.#reference(
          element,
          of.flow,
          step(of, () => all[Number(index.get())], all),
        );
      }
      case 'operation':
        return operation(
          expression,
          expression.args.map((arg) => this.#term(arg, scope)),
        );
    }
  }
}

function operation({ name, parameters }: Expression & { kind: 'operation' }, args: Term[]): Term {
  const types = args.map((arg) => typed(arg, arg.type).type as Ground);
  check(
    types.every(({ kind }) => kind === 'UInt' || kind === 'SInt'),
    `${name} takes integers`,
  );
  if (name === 'mux') {
    const [select, high, low] = [typed(args[0], UInt(1)), args[1], typed(args[2], types[1])];
    return { type: types[1], flow: 'source', get: () => [low, high][Number(select.get())]?.get() };
  }
  const primitive = PRIMITIVES[name];
  check(primitive?.arity.join() === [args.length, parameters.length].join(), `no such form of ${name}`);
  const type = primitive.type(types, parameters);
  const wrap = type.kind === 'SInt' ? BigInt.asIntN : BigInt.asUintN;
  const numbers = parameters.map(BigInt);
  const get = (): Bits => {
    const values = args.map((arg) => arg.get());
    if (name === 'and' && values.includes(0n)) return 0n;
    if (!values.every((value) => value !== undefined)) return undefined;
    return wrap(type.width, BigInt(primitive.value(values, numbers, types)));
  };
  return { type, flow: 'source', get };
}
