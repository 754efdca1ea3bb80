import type { WasmFunction } from '../../wasm/function.ts';
import type { ValueType } from '../../wasm/opcodes.ts';
import { typeOf } from './emit-value.ts';
import type { Node } from './node.ts';
import { operandsOfStatement, type Statement } from './schedule.ts';

/** Which of a function's locals holds each node. They are reused, since V8 compiles slowly when there are many. */
export class Locals {
  readonly #fn: WasmFunction;
  readonly #lastUses: ReadonlyMap<Node, Statement>;
  readonly #held = new Map<Node, number>();
  readonly #free: Record<ValueType, number[]> = { i32: [], i64: [] };

  constructor(fn: WasmFunction, body: readonly Statement[]) {
    this.#fn = fn;
    this.#lastUses = findLastUses(body);
  }

  has(node: Node): boolean {
    return this.#held.has(node);
  }

  of(node: Node): number {
    let local = this.#held.get(node);
    if (local === undefined) {
      const type = typeOf(node);
      local = (this.mayBeSkipped(node) ? undefined : this.#free[type].pop()) ?? this.#fn.local(type);
      this.#held.set(node, local);
    }
    return local;
  }

  mayBeSkipped(node: Node): boolean {
    return !this.#lastUses.has(node) && node.kind.op !== 'state';
  }

  /** Frees the locals of the values that this statement was the last to use. */
  pass(statement: Statement): void {
    for (const node of operandsOfStatement(statement)) if (this.#lastUses.get(node) === statement) this.release(node);
  }

  release(node: Node): void {
    const local = this.#held.get(node);
    if (local !== undefined) this.#free[typeOf(node)].push(local);
    this.#held.delete(node);
  }
}

/**
 * For each value that is certainly computed before all its uses, the last statement to use it, after which its local
 * is free. Any other keeps a local to itself, so that it reads as zero in a cycle that skips it.
 */
function findLastUses(statements: readonly Statement[]): ReadonlyMap<Node, Statement> {
  const lastUse = new Map<Node, Statement>();
  const inScope = new Set<Node>();

  function walk(block: readonly Statement[]): void {
    const defined: Node[] = [];
    for (const statement of block) {
      for (const operand of operandsOfStatement(statement)) {
        if (inScope.has(operand)) lastUse.set(operand, statement);
        else lastUse.delete(operand);
      }
      if (statement.kind === 'branch') for (const { body } of statement.cases) walk(body);
      if (statement.kind === 'compute' && statement.node.kind.op !== 'state') {
        defined.push(statement.node);
        inScope.add(statement.node);
      }
    }
    for (const node of defined) inScope.delete(node);
  }

  walk(statements);
  return lastUse;
}
