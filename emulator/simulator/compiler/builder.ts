import { ones } from '../../../hdl/language/netlist/semantics.ts';
import type { Storage } from '../storage.ts';
import { Graph } from './graph.ts';
import { type Decision, MEMBER_BITS, type Node, type ShiftOp, valueOf } from './node.ts';

/** Builds logic of up to 64 bits, simplifying as it goes. */
export class Builder extends Graph {
  readonly #storage: Storage;

  constructor(storage: Storage) {
    super();
    this.#storage = storage;
  }

  not(a: Node): Node {
    if (a.kind.op === 'member') return this.member(a.args[0], ~a.kind.set);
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
    const [x, y] = [membershipOf(a), membershipOf(b)];
    if (x && x.subject === y?.subject && (op === 'and' || op === 'or')) {
      return this.member(x.subject, op === 'and' ? x.set & y.set : x.set | y.set);
    }
    return this.make({ op }, a.width, [a, b]);
  }

  /** Whether `a` is one of the values whose bits are high in `set`. */
  member(a: Node, set: number): Node {
    const all = -1 >>> (32 - 2 ** a.width);
    for (const level of [1, 0]) {
      const values = (level ? set : ~set) & all;
      if (values === 0) return this.constant(1, 1 - level);
      if ((values & (values - 1)) !== 0) continue;
      const equal = this.compare('eq', a, this.constant(a.width, 31 - Math.clz32(values)));
      return level ? equal : this.not(equal);
    }
    return this.make({ op: 'member', set: set & all }, 1, [a], set & all);
  }

  compare(op: 'eq' | 'ult' | 'slt', a: Node, b: Node): Node {
    if (op === 'eq' && a.kind.op === 'const') [a, b] = [b, a];
    if (a === b) return this.constant(1, Number(op === 'eq'));
    const value = valueOf(b);
    if (value !== undefined && op !== 'slt') {
      if (value > ones(a.significant)) return this.constant(1, Number(op === 'ult'));
      if (op === 'eq' && a.width === 1) return value === 1n ? a : this.not(a);
      const mask = op === 'eq' && value === 0n && a.kind.op === 'and' ? valueOf(a.args[1]) : undefined;
      if (mask && (mask & (mask - 1n)) === 0n) return this.not(this.slice(a.args[0], a.args[1].significant - 1, 1));
    }
    if (value !== undefined && a.kind.op === 'choice' && a.args.length === 3 && a.args.slice(1).every(isConstant)) {
      return this.choice(a.kind.decision, [this.compare(op, a.args[1], b), this.compare(op, a.args[2], b)]);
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

  rotate(a: Node, left: number): Node {
    return this.make({ op: 'rotate', left }, 32, [a], left);
  }

  slice(a: Node, offset: number, width: number): Node {
    if (width === a.width) return a;
    if (offset >= a.significant) return this.constant(width, 0);
    if (a.kind.op === 'slice') return this.slice(a.args[0], a.kind.offset + offset, width);
    if (a.kind.op === 'concat') return this.concat(this.extract(a.args, offset, width));
    if (a.kind.op === 'sext' && offset + width <= a.args[0].width) return this.slice(a.args[0], offset, width);
    return this.make({ op: 'slice', offset }, width, [a], offset);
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
    if (joined.length === 1) return joined[0];
    return this.#rotation(joined) ?? this.#sharedMux(joined) ?? this.make({ op: 'concat' }, width, joined);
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
    if (width > 32 || !arms.every(isConstant)) return undefined;
    const values = arms.map((arm) => Number(valueOf(arm)));
    const contents = table.map((arm) => values[arm]);
    if (width === 1 && selector.width <= MEMBER_BITS) {
      return this.member(
        selector,
        contents.reduce((set, bit, value) => set | (bit << value), 0),
      );
    }
    const base = this.#storage.intern(contents);
    return base === undefined
      ? undefined
      : this.read({ base, stride: 1, depth: table.length, contents }, width, selector);
  }

  #rotation([high, low, ...rest]: readonly Node[]): Node | undefined {
    if (rest.length > 0 || high.kind.op !== 'slice' || low.kind.op !== 'slice') return undefined;
    const [whole] = high.args;
    const fits = whole.width === 32 && high.width + low.width === 32 && low.args[0] === whole;
    return fits && high.kind.offset === 0 && low.kind.offset === high.width ? this.rotate(whole, low.width) : undefined;
  }

  /** Lanes that are each enabled by `common` and something of their own need only one test while `common` is low. */
  #sharedMux(lanes: readonly Node[]): Node | undefined {
    const enables = lanes.map(({ kind, args }) => (kind.op === 'choice' && args[0].width === 1 ? args[0] : undefined));
    const common = enables[0]?.args[0];
    if (!enables.every((enable) => enable?.kind.op === 'and' && enable.args[0] === common)) return undefined;
    const enabled = lanes.map(({ args: [enable, old, fresh] }) => this.mux(enable.args[1], fresh, old));
    return this.mux(common!, this.concat(enabled), this.concat(lanes.map(({ args }) => args[1])));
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

function isConstant(node: Node): boolean {
  return node.kind.op === 'const';
}

/** A node seen as a test of whether some narrow value is in a set. */
function membershipOf({ kind, width, args: [a, b] }: Node): { subject: Node; set: number } | undefined {
  if (kind.op === 'member') return { subject: a, set: kind.set };
  if (kind.op === 'eq' && a.width <= MEMBER_BITS && isConstant(b)) return { subject: a, set: 1 << Number(valueOf(b)) };
  const inner = kind.op === 'not' && width === 1 ? membershipOf(a) : undefined;
  return inner && { subject: inner.subject, set: ~inner.set };
}

/** What `node` comes to where `decision` is known to take `arm`. */
function armOf(node: Node, decision: Decision, arm: number): Node {
  return node.kind.op === 'choice' && node.kind.decision === decision ? node.args[1 + arm] : node;
}

/** Whether a node may be part of a flag's enable logic, which must stay a choice so that the store can be skipped. */
function isRegisterLogic(node: Node): boolean {
  return node.kind.op === 'state' || node.kind.op === 'choice';
}
