import type { WasmFunction } from '../../wasm/function.ts';
import type { ValueType } from '../../wasm/opcodes.ts';
import { placeCopies } from './copies.ts';
import { typeOf, ValueEmitter } from './emit-value.ts';
import { findLastUses } from './lifetimes.ts';
import { type Node, valueOf, type Write } from './node.ts';
import { type Branch, type Call, operandsOfStatement, type Statement } from './schedule.ts';
import type { Routine } from './sharing/share.ts';
import type { Action } from './task.ts';

/** The parameter of the emitted function that says whether a `stop` counts. */
const STOPS = 0;

/** What the function returns in place of zero if it has not clocked the design. The second is above any count of cycles. */
const STOPPED = 1;
export const EXITED = 1 << 30;

/** Fills `fn`, which takes `stops`, with the statements of one cycle. */
export function emitCycle(fn: WasmFunction, statements: readonly Statement[]): void {
  emitBody(fn, statements);
  fn.const('i32', 0);
}

/** Fills `fn`, which takes the byte address of each of the routine's bases. */
export function emitRoutine(fn: WasmFunction, { body, bases }: Routine): void {
  emitBody(fn, body, bases);
}

function emitBody(fn: WasmFunction, statements: readonly Statement[], bases?: readonly number[]): void {
  const body = placeCopies(statements);
  new CycleEmitter(fn, findLastUses(body), bases).block(body);
}

class CycleEmitter {
  readonly #fn: WasmFunction;
  readonly #lastUses: ReadonlyMap<Node, Statement>;
  readonly #values: ValueEmitter;
  readonly #locals = new Map<Node, number>();
  readonly #free: Record<ValueType, number[]> = { i32: [], i64: [] };

  constructor(fn: WasmFunction, lastUses: ReadonlyMap<Node, Statement>, bases?: readonly number[]) {
    this.#fn = fn;
    this.#lastUses = lastUses;
    this.#values = new ValueEmitter(fn, (node) => this.#push(node), bases);
  }

  block(statements: readonly Statement[]): void {
    for (const statement of statements) {
      if (statement.kind === 'branch') this.#branch(statement);
      else if (statement.kind === 'call') this.#call(statement);
      else this.#action(statement);
      for (const node of operandsOfStatement(statement))
        if (this.#lastUses.get(node) === statement) this.#release(node);
    }
    for (const statement of statements) {
      if (statement.kind === 'compute' && statement.node.kind.op === 'state') this.#release(statement.node);
    }
  }

  #action(action: Action): void {
    switch (action.kind) {
      case 'compute':
        this.#values.compute(action.node);
        return this.#define(action.node);
      case 'assign':
        this.#push(action.value);
        return this.#define(action.node);
      case 'store':
        return this.#store(action.state, action.value);
      case 'write':
        return this.#write(action.write);
      case 'stop':
        if (valueOf(action.condition) === 0n) return;
        return this.#return(this.#push(action.condition).get(STOPS).op('i32.and'), STOPPED);
      case 'exit':
        return this.#return(this.#push(action.condition), EXITED);
    }
  }

  #return(tested: WasmFunction, result: number): void {
    tested.begin('if').const('i32', result).op('return').op('end');
  }

  /** The routines follow the cycle in their module. */
  #call({ routine, bases }: Call): void {
    for (const base of bases) this.#fn.const('i32', 4 * base);
    this.#fn.indexed('call', 1 + routine);
  }

  #store(state: Node, value: Node): void {
    const { address } = state.kind as { address: number };
    const offset = this.#values.locate(address);
    this.#push(value)
      .memory(`${typeOf(value)}.store`, offset)
      .comment(state.name);
  }

  #write({ column: { base, stride }, index, value, mask }: Write): void {
    const type = typeOf(value);
    const pushOffset = (): WasmFunction =>
      this.#push(index)
        .const('i32', 4 * stride)
        .op('i32.mul');
    const pushOld = (): WasmFunction => pushOffset().memory(`${type}.load`, 4 * base);
    pushOffset();
    this.#push(value);
    if (mask) {
      // old ^ ((value ^ old) & mask)
      pushOld().op(`${type}.xor`);
      this.#push(mask).op(`${type}.and`);
      pushOld().op(`${type}.xor`);
    }
    this.#fn.memory(`${type}.store`, 4 * base);
  }

  #branch({ decision: { selector, table }, cases }: Branch): void {
    const fn = this.#fn;
    const caseOfArm = new Map<number, number>();
    const labels = table.map((arm) => {
      if (!caseOfArm.has(arm)) {
        const index = cases.findIndex(({ when }) => (when >> BigInt(arm)) & 1n);
        caseOfArm.set(arm, index < 0 ? cases.length : index);
      }
      return caseOfArm.get(arm)!;
    });

    if (selector.width === 1 || (cases.length === 1 && selector.width <= 6)) {
      this.#test(selector, labels).begin('if').comment(selector.name);
      this.block(cases[0].body);
      if (cases.length > 1) {
        fn.op('else');
        this.block(cases[1].body);
      }
      fn.op('end');
      return;
    }

    for (let i = 0; i <= cases.length; i++) fn.begin('block');
    const otherwise = labels[labels.length - 1];
    const listed = labels.slice(0, labels.findLastIndex((label) => label !== otherwise) + 1);
    this.#push(selector).branchTable(listed, otherwise).comment(selector.name).op('end');
    for (const [i, { body }] of cases.entries()) {
      this.block(body);
      if (i < cases.length - 1) fn.indexed('br', cases.length - 1 - i);
      fn.op('end');
    }
  }

  /** Pushes whether the selector has one of the values that lead to the first case. */
  #test(selector: Node, labels: readonly number[]): WasmFunction {
    const values = [...labels.keys()].filter((value) => labels[value] === 0);
    if (selector.width === 1) return values[0] === 1 ? this.#push(selector) : this.#push(selector).op('i32.eqz');
    if (values.length === 1) return this.#push(selector).const('i32', values[0]).op('i32.eq');
    const members = values.reduce((set, value) => set | (1n << BigInt(value)), 0n);
    this.#fn.const('i64', members);
    return this.#push(selector).op('i64.extend_i32_u').op('i64.shr_u').op('i32.wrap_i64').const('i32', 1).op('i32.and');
  }

  #push(node: Node): WasmFunction {
    const { op } = node.kind;
    if (op === 'const' || (op === 'state' && !this.#locals.has(node))) this.#values.compute(node);
    else this.#fn.get(this.#localOf(node));
    return this.#fn.comment(node.name);
  }

  #define(node: Node): void {
    this.#fn.set(this.#localOf(node)).comment(node.name);
  }

  #localOf(node: Node): number {
    let local = this.#locals.get(node);
    if (local === undefined) {
      const type = typeOf(node);
      const isScoped = this.#lastUses.has(node) || node.kind.op === 'state';
      local = (isScoped ? this.#free[type].pop() : undefined) ?? this.#fn.local(type);
      this.#locals.set(node, local);
    }
    return local;
  }

  #release(node: Node): void {
    const local = this.#locals.get(node);
    if (local !== undefined) this.#free[typeOf(node)].push(local);
    this.#locals.delete(node);
  }
}
