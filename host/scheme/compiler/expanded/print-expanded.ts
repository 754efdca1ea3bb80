/** The expanded tree as indented S-expressions. */
import { writeDatum, writeSymbol } from '../data/write-datum.ts';
import type { Binding, Clause, Expression, TopLevel, Variable } from './expressions.ts';

const WIDTH = 100;

/** A word, a list, or an expression not yet taken apart. Taking it apart late keeps printing off the stack. */
type Piece = string | Group | Expression;

interface Group {
  readonly kind: 'group';
  readonly pieces: readonly Piece[];
  /** How many pieces stay on the first line when the list does not fit on one. */
  readonly heading: number;
}

/** Prints one form after another. Variables that share a name are told apart as `x`, `x.2`, `x.3`. */
export function printForms(forms: readonly TopLevel[]): string {
  const printer = new Printer();
  return forms.map((form) => printer.print(form)).join('\n');
}

function group(heading: number, pieces: readonly Piece[]): Group {
  return { kind: 'group', pieces, heading };
}

class Printer {
  readonly #names = new Map<Variable, string>();
  readonly #namesakes = new Map<string, number>();

  print({ variable, value }: TopLevel): string {
    const form = variable ? group(2, ['define', this.#name(variable), value]) : value;
    const pending: [Piece, number][] = [[form, 0]];
    let text = '';
    for (let next = pending.pop(); next; next = pending.pop()) {
      const piece = this.#open(next[0]);
      const indent = Math.min(next[1], WIDTH / 2);
      if (typeof piece === 'string') {
        text += piece;
        continue;
      }
      const line = this.#flat(piece, WIDTH - indent);
      text += line ?? '(';
      if (line !== undefined) continue;
      pending.push([')', 0]);
      for (let i = piece.pieces.length - 1; i >= 0; i--) {
        pending.push([piece.pieces[i], indent + (i < piece.heading ? 4 : 2)]);
        if (i > 0) pending.push([i < piece.heading ? ' ' : '\n'.padEnd(indent + 3), 0]);
      }
    }
    return text;
  }

  /** The piece on one line, if it fits in `room` columns. */
  #flat(whole: Piece, room: number): string | undefined {
    if (room <= 0) return undefined;
    const piece = this.#open(whole);
    if (typeof piece === 'string') return piece.length <= room ? piece : undefined;
    let inside = '';
    for (const part of piece.pieces) {
      const text = this.#flat(part, room - inside.length - 2);
      if (text === undefined) return undefined;
      inside += `${text} `;
    }
    return `(${inside.slice(0, -1)})`;
  }

  #open(piece: Piece): string | Group {
    if (typeof piece === 'string') return piece;
    switch (piece.kind) {
      case 'group':
        return piece;
      case 'constant':
        return (['symbol', 'pair', 'null'].includes(piece.value.kind) ? "'" : '') + writeDatum(piece.value);
      case 'reference':
        return this.#name(piece.variable);
      case 'set':
        return group(2, ['set!', this.#name(piece.variable), piece.value]);
      case 'if':
        return group(2, ['if', piece.test, piece.then, piece.else]);
      case 'lambda': {
        const clauses = piece.clauses.map((clause) => [this.#formals(clause), clause.body]);
        if (clauses.length === 1) return group(2, ['lambda', ...clauses[0]]);
        return group(1, ['case-lambda', ...clauses.map((clause) => group(1, clause))]);
      }
      case 'let':
        return group(2, ['let', this.#bindings(piece.bindings), piece.body]);
      case 'letrec':
        return group(2, ['letrec*', this.#bindings(piece.bindings), piece.body]);
      case 'begin':
        return group(1, ['begin', ...piece.body]);
      case 'call':
        return group(1, [piece.operator, ...piece.operands]);
      case 'primitive':
        return group(1, [piece.name, ...piece.operands]);
    }
  }

  #formals({ parameters, rest }: Clause): string {
    const names = parameters.map((parameter) => this.#name(parameter)).join(' ');
    if (!rest) return `(${names})`;
    return names === '' ? this.#name(rest) : `(${names} . ${this.#name(rest)})`;
  }

  #bindings(bindings: readonly Binding[]): Group {
    const pairs = bindings.map(({ variable, value }) => group(2, [this.#name(variable), value]));
    return group(1, pairs);
  }

  #name(variable: Variable): string {
    let name = this.#names.get(variable);
    if (name === undefined) {
      const count = (this.#namesakes.get(variable.name) ?? 0) + 1;
      this.#namesakes.set(variable.name, count);
      name = writeSymbol(count === 1 ? variable.name : `${variable.name}.${count}`);
      this.#names.set(variable, name);
    }
    return name;
  }
}
