import { ones } from '../../../hdl/netlist/semantics.ts';
import type { Storage } from '../storage.ts';
import { Graph } from './graph.ts';
import { type Decision, type Node, type ShiftOp, valueOf } from './node.ts';

/** Builds logic of up to 64 bits, simplifying as it goes. */
export class Builder extends Graph {
  readonly #storage: Storage;

  constructor(storage: Storage) {
    super();
    this.#storage = storage;
  }

  not(a: Node): Node {
    return a.kind.op === 'not' ? a.args[0] : this.make({ op: 'not' }, a.width, [a]);
  }

  /** Keeps the order of its operands, because the first of a one-bit `and` or `or` may spare the second. */
  binary(op: 'and' | 'or' | 'xor' | 'add' | 'sub' | 'mul', a: Node, b: Node): Node {
    if (op !== 'sub' && a.kind.op === 'const') [a, b] = [b, a];
    const value = valueOf(b);
    if (value === 0n) return op === 'and' || op === 'mul' ? b : a;
    if (value !== undefined && value === ones(a.width)) {
      if (op === 'and') return a;
      if (op === 'or') return b;
      if (op === 'xor') return this.not(a);
    }
    if (a === b && (op === 'and' || op === 'or')) return a;
    return this.make({ op }, a.width, [a, b]);
  }

  compare(op: 'eq' | 'ult' | 'slt', a: Node, b: Node): Node {
    if (op === 'eq' && a.kind.op === 'const') [a, b] = [b, a];
    if (a === b) return this.constant(1, Number(op === 'eq'));
    const value = valueOf(b);
    if (value !== undefined && op !== 'slt') {
      if (value > ones(a.significant)) return this.constant(1, Number(op === 'ult'));
      if (op === 'eq' && a.width === 1) return value === 1n ? a : this.not(a);
    }
    return this.make({ op }, 1, [a, b]);
  }

  parity(a: Node): Node {
    return this.make({ op: 'parity' }, 1, [a]);
  }

  /** The amount is at most 32 bits wide. */
  shift(op: ShiftOp, a: Node, amount: Node): Node {
    return this.make({ op }, a.width, [a, amount]);
  }

  slice(a: Node, offset: number, width: number): Node {
    if (width === a.width) return a;
    if (offset >= a.significant) return this.constant(width, 0);
    if (a.kind.op === 'slice') return this.slice(a.args[0], a.kind.offset + offset, width);
    if (a.kind.op === 'concat') return this.concat(this.extract(a.args, offset, width));
    if (a.kind.op === 'sext' && offset + width <= a.args[0].width) return this.slice(a.args[0], offset, width);
    return this.make({ op: 'slice', offset }, width, [a]);
  }

  /** The pieces of `parts` that make up `width` bits from `offset`. Both lists are most significant first. */
  extract(parts: readonly Node[], offset: number, width: number): Node[] {
    const pieces: Node[] = [];
    for (let i = parts.length - 1, start = 0; i >= 0 && start < offset + width; start += parts[i--].width) {
      const low = Math.max(offset - start, 0);
      const high = Math.min(offset + width - start, parts[i].width);
      if (low < high) pieces.push(this.slice(parts[i], low, high - low));
    }
    return pieces.reverse();
  }

  /** The first part is the most significant. */
  concat(parts: readonly Node[]): Node {
    const width = parts.reduce((sum, part) => sum + part.width, 0);
    if (parts.every((part) => part === parts[0] && part.width === 1)) return this.sext(parts[0], width);
    const joined: Node[] = [];
    for (const low of parts) {
      const both = joined.length > 0 ? this.#rejoin(joined[joined.length - 1], low) : undefined;
      if (both) joined.pop();
      joined.push(both ?? low);
    }
    return joined.length === 1 ? joined[0] : this.make({ op: 'concat' }, width, joined);
  }

  zext(a: Node, width: number): Node {
    return width === a.width ? a : this.concat([this.constant(width - a.width, 0), a]);
  }

  sext(a: Node, width: number): Node {
    return width === a.width ? a : this.make({ op: 'sext' }, width, [a]);
  }

  mux(condition: Node, ifTrue: Node, ifFalse: Node): Node {
    if (condition.kind.op === 'const') return condition.kind.value ? ifTrue : ifFalse;
    if (condition.kind.op === 'not') return this.mux(condition.args[0], ifFalse, ifTrue);
    const decision = this.decision(condition);
    [ifFalse, ifTrue] = [armOf(ifFalse, decision, 0), armOf(ifTrue, decision, 1)];
    if (ifTrue === ifFalse) return ifTrue;
    if (ifTrue.width === 1 && !isRegisterLogic(ifTrue) && !isRegisterLogic(ifFalse)) {
      if (valueOf(ifFalse) === 0n) return this.binary('and', condition, ifTrue);
      if (valueOf(ifTrue) === 0n) return this.binary('and', this.not(condition), ifFalse);
      if (valueOf(ifTrue) === 1n) return this.binary('or', condition, ifFalse);
      if (valueOf(ifFalse) === 1n) return this.binary('or', this.not(condition), ifTrue);
    }
    return this.makeChoice(decision, [ifFalse, ifTrue]);
  }

  choice(decision: Decision, alternatives: readonly Node[]): Node {
    const { selector, table } = decision;
    const arms = alternatives.map((node, arm) => armOf(node, decision, arm));
    if (arms.every((arm) => arm === arms[0])) return arms[0];
    if (selector.kind.op === 'const') return arms[table[Number(selector.kind.value)]];
    if (selector.width === 1) return this.mux(selector, arms[table[1]], arms[table[0]]);
    return this.#lookup(decision, arms) ?? this.makeChoice(decision, arms);
  }

  /** A choice among constants needs no branch: it is a load from a table. */
  #lookup({ selector, table }: Decision, arms: readonly Node[]): Node | undefined {
    const { width } = arms[0];
    if (width > 32 || arms.some((arm) => arm.kind.op !== 'const')) return undefined;
    const values = arms.map((arm) => Number(valueOf(arm)));
    const base = this.#storage.intern(table.map((arm) => values[arm]));
    return base === undefined ? undefined : this.read({ base, stride: 1, depth: table.length }, width, selector);
  }

  /** One node for two neighbours in a concatenation, if they are both constant or were neighbours before. */
  #rejoin(high: Node, low: Node): Node | undefined {
    const width = high.width + low.width;
    if (high.kind.op === 'const' && low.kind.op === 'const') return this.make({ op: 'concat' }, width, [high, low]);
    if (high.kind.op !== 'slice' || low.kind.op !== 'slice' || high.args[0] !== low.args[0]) return undefined;
    return high.kind.offset === low.kind.offset + low.width
      ? this.slice(low.args[0], low.kind.offset, width)
      : undefined;
  }
}

/** What `node` comes to where `decision` is known to take `arm`. */
function armOf(node: Node, decision: Decision, arm: number): Node {
  return node.kind.op === 'choice' && node.kind.decision === decision ? node.args[1 + arm] : node;
}

/** Whether a node may be part of a flag's enable logic, which must stay a choice so that the store can be skipped. */
function isRegisterLogic(node: Node): boolean {
  return node.kind.op === 'state' || node.kind.op === 'choice';
}
