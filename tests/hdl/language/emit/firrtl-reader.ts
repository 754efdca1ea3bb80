/** Reads the part of FIRRTL 6.0.0's grammar that describes synchronous logic, and refuses all else. */

export type Type =
  | { kind: 'UInt' | 'SInt'; width: number }
  | { kind: 'Clock' }
  | { kind: 'vector'; element: Type; length: number }
  | { kind: 'bundle'; fields: Map<string, { flip: boolean; type: Type }> };

export type Expression =
  | { kind: 'id'; name: string }
  | { kind: 'field'; of: Expression; name: string }
  | { kind: 'index'; of: Expression; index: Expression | number }
  | { kind: 'literal'; width: number; value: bigint }
  | { kind: 'operation'; name: string; args: Expression[]; parameters: number[] };

export type Statement =
  | { kind: 'input' | 'output' | 'wire'; name: string; type: Type }
  | { kind: 'node'; name: string; value: Expression }
  | { kind: 'inst'; name: string; module: string }
  | { kind: 'regreset'; name: string; type: Type; clock: Expression; reset: Expression; initial: Expression }
  | { kind: 'mem'; name: string; type: Type; depth: number; readers: string[]; writers: string[] }
  | { kind: 'connect'; sink: Expression; value: Expression }
  | { kind: 'when'; condition: Expression; then: Statement[]; otherwise: Statement[] }
  | { kind: 'assert'; clock: Expression; predicate: Expression; enable: Expression; format: string; args: Expression[] }
  | { kind: 'skip' };

export interface Circuit {
  main: string;
  modules: Map<string, Statement[]>;
}

const TOKEN = /"(?:[^"\\]|\\[nt\\"'{])*"|=>|[A-Za-z_][\w-]*|0h[\dA-Fa-f]+|\d+|\S/g;

/** One line's tokens, and the lines indented under it. */
class Line {
  readonly children: Line[] = [];
  readonly indent: number;
  readonly #text: string;
  readonly #tokens: string[];

  constructor(text: string) {
    this.#text = text;
    this.#tokens = text.match(TOKEN) ?? [];
    this.indent = text.search(/[^ ]/);
  }

  accept(token: string): boolean {
    return this.#tokens[0] === token && this.#tokens.shift() !== undefined;
  }

  sees(pattern: RegExp): boolean {
    return pattern.test(this.#tokens[0] ?? '');
  }

  take(pattern: RegExp): string {
    if (!this.sees(pattern)) throw new Error(`expected ${pattern} before \`${this.#tokens[0]}\` in: ${this.#text}`);
    return this.#tokens.shift() ?? '';
  }

  expect(...tokens: string[]): this {
    for (const token of tokens) if (!this.accept(token)) throw new Error(`expected ${token} in: ${this.#text}`);
    return this;
  }

  id = (): string => this.take(/^[A-Za-z_]\w*$/);
  int = (): number => Number(this.take(/^\d+$/));

  /** Checks that nothing follows on the line, and passes on what was read from it. */
  end<T>(result: T): T {
    this.take(/^$/);
    return result;
  }

  /** Checks that `token` follows, and passes on what was read before it. */
  before<T>(result: T, token: string): T {
    this.expect(token);
    return result;
  }
}

export function readCircuit(text: string): Circuit {
  const [version, ...rest] = text.split('\n').filter((line) => line !== '');
  if (version !== 'FIRRTL version 6.0.0') throw new Error(`not the version that this reads: ${version}`);
  const [root, ...lines] = rest.map((line) => new Line(line));
  const open = [root];
  for (const line of lines) {
    while (open.at(-1)!.indent >= line.indent) open.pop();
    const siblings = open.at(-1)!.children;
    if (siblings.length > 0 && siblings[0].indent !== line.indent) throw new Error('uneven indentation');
    siblings.push(line);
    open.push(line);
  }
  const main = root.end(root.before(root.expect('circuit').id(), ':'));
  const modules = new Map<string, Statement[]>();
  for (const line of root.children) {
    const isPublic = line.accept('public');
    const name = line.end(line.before(line.expect('module').id(), ':'));
    if (modules.has(name) || (name === main && !isPublic)) throw new Error(`bad module ${name}`);
    const body = block(line.children);
    const isPort = body.map(({ kind }) => kind === 'input' || kind === 'output');
    if (isPort.some((port, i) => port && i > 0 && !isPort[i - 1])) throw new Error(`a late port in ${name}`);
    modules.set(name, body);
  }
  return { main, modules };
}

function block(lines: readonly Line[]): Statement[] {
  if (lines.length === 0) throw new Error('an empty block');
  const statements: Statement[] = [];
  for (const line of lines) {
    const last = statements.at(-1);
    if (last?.kind === 'when' && last.otherwise.length === 0 && line.accept('else')) {
      last.otherwise = line.expect(':').end(block(line.children));
    } else {
      statements.push(line.end(statement(line)));
    }
  }
  return statements;
}

function statement(line: Line): Statement {
  const kind = line.take(/^(input|output|wire|node|inst|regreset|mem|connect|when|assert|skip)$/) as Statement['kind'];
  const next = (): Expression => expression(line.expect(','));
  if (kind !== 'when' && kind !== 'mem' && line.children.length > 0) throw new Error(`lines under a ${kind}`);
  switch (kind) {
    case 'input':
    case 'output':
    case 'wire':
      return { kind, name: line.id(), type: type(line.expect(':')) };
    case 'node':
      return { kind, name: line.id(), value: expression(line.expect('=')) };
    case 'inst':
      return { kind, name: line.id(), module: line.expect('of').id() };
    case 'regreset':
      return { kind, name: line.id(), type: type(line.expect(':')), clock: next(), reset: next(), initial: next() };
    case 'mem':
      return { kind, name: line.before(line.id(), ':'), ...memoryFields(line.children) };
    case 'connect':
      return { kind, sink: expression(line), value: next() };
    case 'when':
      return { kind, condition: line.before(expression(line), ':'), then: block(line.children), otherwise: [] };
    case 'assert': {
      const operands = { clock: expression(line.expect('(')), predicate: next(), enable: next() };
      return line.before({ kind, ...operands, ...formatted(line.expect(',')) }, ')');
    }
    case 'skip':
      return { kind };
  }
}

/** A format string in ASCII with no substitution, and an argument for each of its placeholders. */
function formatted(line: Line): { format: string; args: Expression[] } {
  const format = line.take(/^"(?:%[%bcdx]|\\[nt\\"]|(?![%\\]|\{\{)[ -~])*"$/);
  const placeholders = [...format.matchAll(/%./g)].filter(([placeholder]) => placeholder !== '%%');
  return { format, args: placeholders.map(() => expression(line.expect(','))) };
}

function memoryFields([data, depth, read, write, collision, ...ports]: readonly Line[]) {
  read.expect('read-latency', '=>', '0').end(0);
  write.expect('write-latency', '=>', '1').end(0);
  collision.end(collision.expect('read-under-write', '=>').take(/^(old|new|undefined)$/));
  const names = (role: string): string[] => {
    const count = ports.findLastIndex((port) => port.sees(new RegExp(role))) + 1;
    return ports.splice(0, count).map((port) => port.end(port.expect(role, '=>').id()));
  };
  return {
    type: data.end(type(data.expect('data-type', '=>'))),
    depth: depth.end(depth.expect('depth', '=>').int()),
    readers: names('reader'),
    writers: names('writer'),
  };
}

function type(line: Line): Type {
  let result: Type = line.accept('Clock')
    ? { kind: 'Clock' }
    : { kind: 'UInt', width: line.before(line.expect('UInt', '<').int(), '>') };
  while (line.accept('[')) result = { kind: 'vector', element: result, length: line.before(line.int(), ']') };
  return result;
}

function expression(line: Line): Expression {
  const name = line.id();
  if (name === 'UInt') {
    const width = line.before(line.expect('<').int(), '>');
    const value = BigInt(line.expect('(').take(/^\d/).replace('0h', '0x'));
    return line.before({ kind: 'literal', width, value }, ')');
  }
  if (line.accept('(')) {
    const args: Expression[] = [];
    const parameters: number[] = [];
    do {
      if (parameters.length > 0 || line.sees(/^\d/)) parameters.push(line.int());
      else args.push(expression(line));
    } while (line.accept(','));
    return line.before({ kind: 'operation', name, args, parameters }, ')');
  }
  for (let of: Expression = { kind: 'id', name }; ;) {
    if (line.accept('.')) of = { kind: 'field', of, name: line.id() };
    else if (!line.accept('[')) return of;
    else of = line.before({ kind: 'index', of, index: line.sees(/^\d/) ? line.int() : expression(line) }, ']');
  }
}
