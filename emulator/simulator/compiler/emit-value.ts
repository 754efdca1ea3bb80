import { ones } from '../../../hdl/language/netlist/semantics.ts';
import type { WasmFunction } from '../../wasm/function.ts';
import type { ValueType } from '../../wasm/opcodes.ts';
import { unmaskedBits } from './graph.ts';
import { type Column, type Node, type ShiftOp, valueOf } from './node.ts';

/** The parameter that has the address of the cycle's entry in the memo. */
export const ENTRY = 1;

export function typeOf(node: Node): ValueType {
  return node.width <= 32 ? 'i32' : 'i64';
}

function sizeOf(type: ValueType): number {
  return type === 'i32' ? 32 : 64;
}

/** How code reaches what differs from one copy of a shared routine to the next. */
export interface Frame {
  /** The code is the body of a loop. */
  readonly repeats?: boolean;
  /** Pushes the address from which a word of storage is reached, and returns the offset to go with it. */
  locate(address: number): number;
  /** Pushes a constant only if it differs. */
  pushVarying?(constant: Node): WasmFunction | undefined;
}

/** Emits the instructions that compute a node from its arguments. */
export class ValueEmitter {
  readonly #fn: WasmFunction;
  readonly #push: (node: Node) => void;
  readonly #frame: Frame;

  /** `push` puts a node that is already computed on the stack. */
  constructor(fn: WasmFunction, push: (node: Node) => void, frame: Frame) {
    this.#fn = fn;
    this.#push = push;
    this.#frame = frame;
  }

  compute(node: Node): void {
    const { kind, width, args } = node;
    const type = typeOf(node);
    this.#unmasked(node, type);
    if (width < sizeOf(type) && unmaskedBits(kind, width, args) > width)
      this.#fn.const(type, ones(width)).op(`${type}.and`);
  }

  #unmasked(node: Node, type: ValueType): WasmFunction {
    const { kind, width, args } = node;
    const fn = this.#fn;
    const [a, b] = args;
    switch (kind.op) {
      case 'const':
        return this.#frame.pushVarying?.(node) ?? fn.const(type, kind.value);
      case 'state':
        return fn.memory(`${type}.load`, this.#frame.locate(kind.address));
      case 'recall':
        return fn.get(ENTRY).memory(width <= 8 ? 'i32.load8_u' : `${type}.load`, kind.offset);
      case 'read': {
        const offset = this.#frame.locate(kind.column.base);
        return this.#read(kind.column, a).op('i32.add').memory(`${type}.load`, offset);
      }
      case 'not':
        return ['eq', 'ult', 'slt'].includes(a.kind.op)
          ? this.#as(type, a).op('i32.eqz')
          : this.#as(type, a).const(type, ones(width)).op(`${type}.xor`);
      case 'and':
      case 'or':
      case 'xor':
      case 'add':
      case 'sub':
      case 'mul':
        return this.#all(a, b).op(`${type}.${kind.op}`);
      case 'shl':
      case 'shr':
      case 'sar':
        return this.#shift(kind.op, a, b);
      case 'eq':
        return valueOf(b) === 0n ? this.#all(a).op(`${typeOf(a)}.eqz`) : this.#all(a, b).op(`${typeOf(a)}.eq`);
      case 'ult':
        return this.#all(a, b).op(`${typeOf(a)}.lt_u`);
      case 'slt':
        this.#signed(typeOf(a), a);
        return this.#signed(typeOf(a), b).op(`${typeOf(a)}.lt_s`);
      case 'parity':
        this.#all(a).op(`${typeOf(a)}.popcnt`);
        return this.#convert(typeOf(a), type).const(type, 1).op('i32.and');
      case 'member':
        fn.const('i32', kind.set);
        return this.#all(a).op('i32.shr_u').const('i32', 1).op('i32.and');
      case 'rotate':
        return this.#all(a).const('i32', kind.left).op('i32.rotl');
      case 'slice':
        this.#push(a);
        if (kind.offset > 0) fn.const(typeOf(a), kind.offset).op(`${typeOf(a)}.shr_u`);
        return this.#convert(typeOf(a), type);
      case 'concat':
        return this.#concat(type, width, args);
      case 'sext':
        return this.#signed(type, a);
      case 'choice':
        return this.#all(args[2], b, a).op('select');
    }
  }

  #all(...nodes: Node[]): WasmFunction {
    for (const node of nodes) this.#push(node);
    return this.#fn;
  }

  #as(type: ValueType, node: Node): WasmFunction {
    this.#push(node);
    return this.#convert(typeOf(node), type);
  }

  #convert(from: ValueType, to: ValueType): WasmFunction {
    return from === to ? this.#fn : this.#fn.op(to === 'i32' ? 'i32.wrap_i64' : 'i64.extend_i32_u');
  }

  #signed(type: ValueType, node: Node): WasmFunction {
    const spare = sizeOf(type) - node.width;
    const fn = this.#as(type, node);
    return spare === 0 ? fn : fn.const(type, spare).op(`${type}.shl`).const(type, spare).op(`${type}.shr_s`);
  }

  /** Pushes the lesser of `node`, which is an `i32`, and `limit`. */
  #atMost(node: Node, limit: number): WasmFunction {
    const fn = this.#all(node);
    if (2 ** node.significant - 1 <= limit) return fn;
    fn.const('i32', limit);
    return this.#all(node).const('i32', limit).op('i32.lt_u').op('select');
  }

  /** An index beyond the depth reaches the element of zeros that follows every memory. */
  #read({ depth, stride }: Column, index: Node): WasmFunction {
    return this.#atMost(index, depth)
      .const('i32', 4 * stride)
      .op('i32.mul');
  }

  /** WebAssembly takes a shift amount modulo the size of the type, where the netlist shifts everything out. */
  #shift(op: ShiftOp, value: Node, amount: Node): WasmFunction {
    const type = typeOf(value);
    const size = sizeOf(type);
    if (op === 'sar') {
      this.#signed(type, value);
      this.#atMost(amount, size - 1);
      return this.#convert('i32', type).op(`${type}.shr_s`);
    }
    this.#push(value);
    const fn = this.#as(type, amount).op(op === 'shl' ? `${type}.shl` : `${type}.shr_u`);
    if (2 ** amount.significant <= size) return fn;
    fn.const(type, 0);
    return this.#all(amount).const('i32', size).op('i32.lt_u').op('select');
  }

  #concat(type: ValueType, width: number, parts: readonly Node[]): WasmFunction {
    let offset = width;
    let terms = 0;
    for (const part of parts) {
      offset -= part.width;
      if (valueOf(part) === 0n) continue;
      const fn = this.#as(type, part);
      if (offset > 0) fn.const(type, offset).op(`${type}.shl`);
      if (terms++ > 0) fn.op(`${type}.or`);
    }
    return this.#fn;
  }
}
