import type { WasmFunction } from '../../wasm/function.ts';
import { placeCopies } from './copies.ts';
import { ENTRY, type Frame, typeOf, ValueEmitter } from './emit-value.ts';
import { Locals } from './locals.ts';
import { addressOf, isImmediate, type Node, valueOf, type Write } from './node.ts';
import { type Branch, type Call, type Case, flatten, type Move, type Statement, TESTED_BITS } from './schedule.ts';
import type { Action } from './task.ts';

/** The parameter of the emitted function that says whether a `stop` counts. */
const STOPS = 0;

/** What the function returns in place of zero if it has not clocked the design. The last is above any count of cycles. */
const STOPPED = 1;
export const DECLINED = 2;
export const EXITED = 1 << 30;

/** A way that is taken in less than this share of the cycles is laid out of line. */
const SELDOM = 0.2;

/** Fills `fn`, which takes `stops` and an entry of the memo, with the statements of one cycle. */
export function emitCycle(fn: WasmFunction, statements: readonly Statement[]): void {
  const locate = (address: number): number => {
    fn.const('i32', 0);
    return 4 * address;
  };
  emitStatements(fn, statements, { locate });
  fn.const('i32', 0);
}

export function emitStatements(fn: WasmFunction, statements: readonly Statement[], frame: Frame): void {
  const body = placeCopies(statements);
  const emitter = new CycleEmitter(fn, new Locals(fn, body), frame);
  if (frame.repeats) emitter.clearLocals(body);
  emitter.block(body);
}

function hintFor({ odds, body }: Case): boolean | undefined {
  if (body.some((each) => each.kind === 'exit')) return false;
  return odds === undefined || Math.min(odds, 1 - odds) > SELDOM ? undefined : odds > 0.5;
}

class CycleEmitter {
  readonly #fn: WasmFunction;
  readonly #locals: Locals;
  readonly #frame: Frame;
  readonly #values: ValueEmitter;
  /** The registers that have been loaded since the last branch. V8 would not merge further loads, and would spill them. */
  readonly #loaded = new Set<Node>();

  constructor(fn: WasmFunction, locals: Locals, frame: Frame) {
    this.#fn = fn;
    this.#locals = locals;
    this.#frame = frame;
    this.#values = new ValueEmitter(fn, (node) => this.#push(node), frame);
  }

  /** Zeroes the values that may be skipped, as a call would. Otherwise V8 would carry them from turn to turn. */
  clearLocals(statements: readonly Statement[]): void {
    for (const statement of flatten(statements)) {
      if (statement.kind !== 'compute' && statement.kind !== 'assign') continue;
      const { node } = statement;
      if (!this.#locals.mayBeSkipped(node) || this.#locals.has(node)) continue;
      this.#fn.const(typeOf(node), 0);
      this.#define(node);
    }
  }

  block(statements: readonly Statement[]): void {
    const copies: Node[] = [];
    this.#forgetLoads();
    for (const statement of statements) {
      if (statement.kind === 'branch') this.#branch(statement);
      else if (statement.kind === 'call') this.#call(statement);
      else if (statement.kind === 'move') this.#move(statement);
      else if (statement.kind === 'compute' && statement.node.kind.op === 'state') {
        copies.push(statement.node);
        if (!this.#loaded.delete(statement.node)) this.#action(statement);
      } else this.#action(statement);
      this.#locals.pass(statement);
    }
    this.#forgetLoads();
    for (const copy of copies) this.#locals.release(copy);
  }

  #forgetLoads(): void {
    for (const state of this.#loaded) this.#locals.release(state);
    this.#loaded.clear();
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
        this.#push(action.condition).get(STOPS).op('i32.and').hint(false).begin('if');
        return void this.#fn.const('i32', STOPPED).op('return').op('end');
      case 'exit':
        return void this.#fn.const('i32', action.declines ? DECLINED : EXITED).op('return');
    }
  }

  /** The routines follow the cycle in their module. */
  #call({ routine, from, to }: Call): void {
    this.#fn.const('i32', 4 * from).const('i32', 4 * to);
    this.#fn.indexed('call', 1 + routine);
  }

  /** All the loads come first, and wait on the stack. The last piece may overlap the one before. */
  #move({ from, to, words }: Move): void {
    const [type, size] = words < 4 ? (['i64', 2] as const) : (['v128', 4] as const);
    const offsets = Array.from({ length: Math.ceil(words / size) }, (_, i) => {
      const start = Math.min(i * size, words - size);
      const offset = this.#frame.locate(to + start);
      this.#fn.memory(`${type}.load`, this.#frame.locate(from + start));
      return offset;
    });
    for (const offset of offsets.reverse()) this.#fn.memory(`${type}.store`, offset);
  }

  #store(state: Node, value: Node): void {
    if (state.kind.op === 'recall') {
      this.#fn.get(ENTRY);
      this.#push(value).memory(state.width <= 8 ? 'i32.store8' : `${typeOf(value)}.store`, state.kind.offset);
      return;
    }
    const offset = this.#frame.locate(addressOf(state));
    this.#push(value)
      .memory(`${typeOf(value)}.store`, offset)
      .comment(state.name);
  }

  #write({ column: { base, stride }, index, value, mask }: Write): void {
    const type = typeOf(value);
    const locate = (): number => {
      const offset = this.#frame.locate(base);
      this.#push(index).const('i32', 4 * stride);
      this.#fn.op('i32.mul').op('i32.add');
      return offset;
    };
    const pushOld = (): WasmFunction => this.#fn.memory(`${type}.load`, locate());
    const offset = locate();
    this.#push(value);
    if (mask) {
      // old ^ ((value ^ old) & mask)
      pushOld().op(`${type}.xor`);
      this.#push(mask).op(`${type}.and`);
      pushOld().op(`${type}.xor`);
    }
    this.#fn.memory(`${type}.store`, offset);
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

    const ways = cases.length + Number(labels.includes(cases.length));
    if (ways <= 2 && selector.width <= TESTED_BITS) {
      this.#test(selector, labels).hint(hintFor(cases[0])).begin('if').comment(selector.name);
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
    if (isImmediate(node)) this.#values.compute(node);
    else if (op === 'state' && !this.#locals.has(node)) {
      this.#values.compute(node);
      this.#fn.indexed('local.tee', this.#locals.of(node));
      this.#loaded.add(node);
    } else this.#fn.get(this.#locals.of(node));
    return this.#fn.comment(node.name);
  }

  #define(node: Node): void {
    this.#fn.set(this.#locals.of(node)).comment(node.name);
  }
}
