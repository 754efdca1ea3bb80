import type { Cell, CellId, Enumeration } from '../../netlist/netlist.ts';
import { addressing } from '../addresses.ts';
import { amountBits } from '../layout.ts';
import type { Module } from '../module.ts';
import { Constants, literal } from './constants.ts';

/** Text, and its outermost operator if it has one with two or three operands. */
interface Term {
  readonly text: string;
  readonly operator?: string;
}

const OPERATORS = { and: '&', or: '|', xor: '^', add: '+', sub: '-', mul: '*', shl: '<<', shr: '>>', sar: '>>>' };
const LOGICAL: Readonly<Record<string, string>> = { and: '&&', or: '||' };
const RELATIONS = { eq: ['==', '!='], ult: ['<', '>='], slt: ['<', '>='] };
const isRelation = (operator: string): boolean => Object.values(RELATIONS).some((pair) => pair.includes(operator));

/**
 * Prints a module's logic. Verilog widens operands to suit their context, which never changes a value here: every
 * variable is unsigned, every constant has a size, and the operands of an operator are as wide as each other.
 */
export class Expressions {
  readonly module: Module;
  readonly constants: Constants;

  constructor(module: Module) {
    this.module = module;
    this.constants = new Constants(module.namespace);
  }

  /** A cell by its name, or else its logic. A constant is given as a member of `enumeration` if it is one. */
  value(id: CellId, enumeration?: Enumeration): string {
    return this.#term(id, enumeration).text;
  }

  /** The logic that drives a cell, whether or not it has a name. */
  logic(id: CellId): string {
    return this.#logic(this.module.cells[id], this.enumerationOf(id)).text;
  }

  negation(id: CellId): string {
    return this.#not(id).text;
  }

  /** Some bits of a cell that the layout lets be sliced. */
  bits(id: CellId, offset: number, width: number): string {
    const cell = this.module.cells[id];
    const name = this.module.names.get(id);
    if (name !== undefined) return width === cell.width ? name : `${name}${bitRange(offset, width)}`;
    if (cell.op === 'slice') return this.bits(cell.args[0], cell.offset + offset, width);
    return literal(width, BigInt.asUintN(width, (cell as Cell & { op: 'const' }).value >> BigInt(offset)));
  }

  /** The element of a memory at an address, and the condition under which there is one, unless there always is. */
  element(memory: number, address: CellId): { element: string; guard?: string } {
    const { identifier, depth } = this.module.memories.get(memory)!;
    const cell = this.module.cells[address];
    if (cell.op === 'const') return { element: `${identifier}[${cell.value}]` };
    const { indexWidth, needsGuard } = addressing(cell, depth);
    const spare = indexWidth - cell.width;
    const index = spare > 0 ? `{${literal(spare, 0n)}, ${this.value(address)}}` : this.bits(address, 0, indexWidth);
    const guard = needsGuard ? `${this.value(address)} < ${literal(cell.width, BigInt(depth))}` : undefined;
    return { element: `${identifier}[${index}]`, guard };
  }

  enumerationOf(id: CellId): Enumeration | undefined {
    return this.module.layout.signals.get(id)?.enumeration;
  }

  #term(id: CellId, enumeration?: Enumeration): Term {
    const name = this.module.names.get(id);
    return name === undefined ? this.#logic(this.module.cells[id], enumeration) : { text: name };
  }

  #logic(cell: Cell, enumeration?: Enumeration): Term {
    const { width, args } = cell;
    const [a, b] = args;
    switch (cell.op) {
      case 'const':
        return { text: this.constants.print(width, cell.value, enumeration) };
      case 'wire':
        return this.#term(a, enumeration);
      case 'not':
        return this.#not(a);
      case 'and':
      case 'or':
      case 'xor':
      case 'add':
      case 'sub':
      case 'mul':
        return binary(this.#term(a), (width === 1 && LOGICAL[cell.op]) || OPERATORS[cell.op], this.#term(b));
      case 'shl':
      case 'shr':
        return binary(this.#term(a), OPERATORS[cell.op], this.#amount(b, width));
      case 'sar':
        // Without `$unsigned`, an unsigned operand elsewhere in the expression would make the shift a logical one.
        return { text: `$unsigned(${binary(this.#signed(a), OPERATORS.sar, this.#amount(b, width)).text})` };
      case 'eq':
      case 'ult':
      case 'slt':
        return this.#compare(cell.op, a, b, false);
      case 'parity':
        return { text: `(${unary('^', this.#term(a))})` };
      case 'slice':
        return { text: this.bits(a, cell.offset, width) };
      case 'concat': {
        const repeats = args.every((arg) => arg === a);
        return {
          text: `{${repeats ? `${args.length}{${this.value(a)}}` : args.map((arg) => this.value(arg)).join(', ')}}`,
        };
      }
      case 'sext': {
        const from = this.module.cells[a].width;
        return { text: `{{${width - from}{${this.bits(a, from - 1, 1)}}}, ${this.value(a)}}` };
      }
      case 'mux':
        return conditional(this.#term(a), this.#term(b, enumeration), this.#term(args[2], enumeration));
      case 'read': {
        const { element, guard } = this.element(cell.memory, a);
        return guard
          ? conditional({ text: guard }, { text: element }, { text: literal(width, 0n) })
          : { text: element };
      }
      default:
        throw new Error(`the layout left a cell of kind ${cell.op} inside an expression`);
    }
  }

  #not(id: CellId): Term {
    const { op, width, args } = this.module.cells[id];
    if (!this.module.names.has(id)) {
      if (op === 'not') return this.#term(args[0]);
      if (op === 'eq' || op === 'ult' || op === 'slt') return this.#compare(op, args[0], args[1], true);
    }
    return { text: unary(width === 1 ? '!' : '~', this.#term(id)) };
  }

  #compare(op: keyof typeof RELATIONS, a: CellId, b: CellId, negated: boolean): Term {
    const operator = RELATIONS[op][Number(negated)];
    if (op === 'slt') return binary(this.#biased(a), operator, this.#biased(b));
    return binary(this.#term(a, this.enumerationOf(b)), operator, this.#term(b, this.enumerationOf(a)));
  }

  #signed(id: CellId): Term {
    return { text: `$signed(${this.value(id)})` };
  }

  /**
   * A signed value with its sign bit flipped, so that it compares correctly as unsigned. Verilator 5.006 folds a signed
   * `<=` of two equal constants to false, and can turn any signed comparison into that one.
   */
  #biased(id: CellId): Term {
    const { width } = this.module.cells[id];
    return binary(this.#term(id), '^', { text: literal(width, 1n << BigInt(width - 1)) });
  }

  /** Simulators hold a shift amount in an `int`, so one that may not fit is cut down to one that does the same. */
  #amount(id: CellId, shifted: number): Term {
    const cell = this.module.cells[id];
    if (cell.op === 'const') return { text: String(cell.value < shifted ? cell.value : shifted) };
    const low = amountBits(shifted);
    if (cell.width < 32) return this.#term(id);
    const all = literal(low, BigInt(shifted));
    return { text: `(|${this.bits(id, low, cell.width - low)} ? ${all} : ${this.bits(id, 0, low)})` };
  }
}

export function bitRange(offset: number, width: number): string {
  return width === 1 ? `[${offset}]` : `[${offset + width - 1}:${offset}]`;
}

/** A unary operator takes only a primary. */
function unary(operator: string, term: Term): string {
  return operator + (term.operator || /^[!~]/.test(term.text) ? `(${term.text})` : term.text);
}

/** Leaves out only the parentheses that no reader would miss: in `a + b + c`, and in `a == b && c`. */
function binary(left: Term, operator: string, right: Term): Term {
  const isLogical = Object.values(LOGICAL).includes(operator);
  const operand = (term: Term): string =>
    term.operator === undefined || (isLogical && isRelation(term.operator)) ? term.text : `(${term.text})`;
  const chained = left.operator === operator && !isRelation(operator);
  return { text: `${chained ? left.text : operand(left)} ${operator} ${operand(right)}`, operator };
}

function conditional(condition: Term, ifTrue: Term, ifFalse: Term): Term {
  const operand = (term: Term): string => (term.operator === '?' ? `(${term.text})` : term.text);
  return { text: `${operand(condition)} ? ${operand(ifTrue)} : ${ifFalse.text}`, operator: '?' };
}
