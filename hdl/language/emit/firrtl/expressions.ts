import type { Cell, CellId, Pattern } from '../../netlist/netlist.ts';
import { ones } from '../../netlist/semantics.ts';
import { amountBits } from '../layout.ts';
import type { Module } from '../module.ts';

const RELATIONS = { eq: ['eq', 'neq'], ult: ['lt', 'geq'], slt: ['lt', 'geq'] };

export function literal(width: number, value: bigint): string {
  return `UInt<${width}>(${value < 256n ? value : `0h${value.toString(16)}`})`;
}

/** The first part is the most significant. The grammar's `cat` takes two. */
export function concatenate(parts: readonly string[]): string {
  if (parts.length === 1) return parts[0];
  const half = parts.length >> 1;
  return `cat(${concatenate(parts.slice(0, half))}, ${concatenate(parts.slice(half))})`;
}

/** Prints a module's logic. FIRRTL's operations grow, so each is cut back to a `UInt` of exactly its cell's width. */
export class Expressions {
  readonly module: Module;
  readonly #read: (cell: Cell & { op: 'read' }) => string;

  /** `read` prints a memory's read port. */
  constructor(module: Module, read: (cell: Cell & { op: 'read' }) => string) {
    this.module = module;
    this.#read = read;
  }

  /** A cell by its name, or else its logic. */
  value(id: CellId): string {
    return this.module.names.get(id) ?? this.logic(id);
  }

  /** The logic that drives a cell, whether or not it has a name. */
  logic(id: CellId): string {
    const cell = this.module.cells[id];
    const { width, args } = cell;
    const [a, b] = args;
    const all = (): string[] => args.map((arg) => this.value(arg));
    switch (cell.op) {
      case 'const':
        return literal(width, cell.value);
      case 'wire':
        return this.value(a);
      case 'not':
        return this.negation(a);
      case 'and':
      case 'or':
      case 'xor':
      case 'mux':
        return `${cell.op}(${all().join(', ')})`;
      case 'add':
      case 'sub':
      case 'mul':
        return `tail(${cell.op}(${all().join(', ')}), ${cell.op === 'mul' ? width : 1})`;
      case 'shl':
        return `bits(${this.#shift('shl', this.value(a), b, width)}, ${width - 1}, 0)`;
      case 'shr':
        return this.#shift('shr', this.value(a), b, width);
      case 'sar':
        return `asUInt(${this.#shift('shr', `asSInt(${this.value(a)})`, b, width)})`;
      case 'eq':
      case 'ult':
      case 'slt':
        return this.#compare(cell.op, args, false);
      case 'parity':
        return `xorr(${this.value(a)})`;
      case 'slice':
        return this.bits(a, cell.offset, width);
      case 'concat':
        return concatenate(all());
      case 'sext':
        return `asUInt(pad(asSInt(${this.value(a)}), ${width}))`;
      case 'read':
        return this.#read(cell);
      default:
        throw new Error(`the layout left a cell of kind ${cell.op} inside an expression`);
    }
  }

  negation(id: CellId): string {
    const { op, args } = this.module.cells[id];
    const isRelation = op === 'eq' || op === 'ult' || op === 'slt';
    return isRelation && !this.module.names.has(id) ? this.#compare(op, args, true) : `not(${this.value(id)})`;
  }

  bits(id: CellId, offset: number, width: number): string {
    const whole = this.value(id);
    return width === this.module.cells[id].width ? whole : `bits(${whole}, ${offset + width - 1}, ${offset})`;
  }

  /** Whether a cell matches one of some patterns. */
  matches(id: CellId, patterns: readonly Pattern[]): string {
    const { width } = this.module.cells[id];
    const tests = patterns.map(({ value, mask }) => {
      const cared = mask === ones(width) ? this.value(id) : `and(${this.value(id)}, ${literal(width, mask)})`;
      return `eq(${cared}, ${literal(width, value)})`;
    });
    return tests.length === 1 ? tests[0] : `orr(${concatenate(tests)})`;
  }

  #compare(op: keyof typeof RELATIONS, args: readonly CellId[], negated: boolean): string {
    const operands = args.map((arg) => (op === 'slt' ? `asSInt(${this.value(arg)})` : this.value(arg)));
    return `${RELATIONS[op][Number(negated)]}(${operands.join(', ')})`;
  }

  /** At least `width` bits. `dshl` grows by two to the power of its amount's width, so a wide amount is saturated. */
  #shift(op: 'shl' | 'shr', value: string, amount: CellId, width: number): string {
    const cell = this.module.cells[amount];
    if (cell.op === 'const') {
      // Only a signed value can still be shifted by its width or more, which leaves just its sign.
      const shifted = `${op}(${value}, ${cell.value < width ? cell.value : width - 1})`;
      return op === 'shl' ? shifted : `pad(${shifted}, ${width})`;
    }
    const low = amountBits(width);
    if (cell.width <= low) return `d${op}(${value}, ${this.value(amount)})`;
    const tooFar = `orr(${this.bits(amount, low, cell.width - low)})`;
    return `d${op}(${value}, mux(${tooFar}, ${literal(low, BigInt(width))}, ${this.bits(amount, 0, low)}))`;
  }
}
