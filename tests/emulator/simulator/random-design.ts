import * as hdl from '../../../hdl/language/index.ts';
import { cat, mux, switchOn, type UInt, uint, when } from '../../../hdl/language/index.ts';

/** Widths on both sides of every boundary in the compiler. One bit is frequent, to make plenty of conditions. */
const WIDTHS = [1, 1, 1, 2, 3, 5, 8, 12, 16, 31, 32, 32, 33, 48, 63, 64, 65, 96, 130];

/** A seeded source of choices (xorshift32). */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  }

  below(limit: number): number {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return Math.floor(((this.#state >>> 0) / 2 ** 32) * limit);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  times<T>(most: number, make: (index: number) => T): T[] {
    return Array.from({ length: 1 + this.below(most) }, (_, index) => make(index));
  }

  /** A value of `width` bits, often one at an edge. */
  bits(width: number): bigint {
    let noise = 0n;
    for (let i = 0; i < width; i += 16) noise = (noise << 16n) | BigInt(this.below(1 << 16));
    const edges = [0n, -1n, 1n << BigInt(width - 1), BigInt(this.below(140))];
    return BigInt.asUintN(width, width > 2 && this.below(2) ? this.pick(edges) : noise);
  }
}

/**
 * A design that uses the whole language: every operator, nested `when` and `switchOn`, memories with all kinds of port,
 * and instances `levels` deep. The same seed gives the same design. All its ports are unsigned.
 */
export function randomDesign(seed: number, levels = 2): hdl.Netlist {
  return hdl.elaborate(randomComponent(new Random(seed), `Random${seed}`, levels), { warn: () => {} });
}

function randomComponent(random: Random, name: string, levels: number): hdl.Component<Record<string, hdl.Port<UInt>>> {
  const inputs = random.times(6, (i) => [`in${i}`, hdl.input(uint(random.pick(WIDTHS)))] as const);
  const outputs = random.times(4, (i) => [`out${i}`, hdl.output(uint(random.pick(WIDTHS)))] as const);
  const ports = Object.fromEntries<hdl.Port<UInt>>([...inputs, ...outputs]);
  return hdl.component(name, ports, (io) => {
    const body = new RandomBody(
      random,
      inputs.map(([port]) => io[port]),
    );
    body.build(name, levels);
    for (const [port] of outputs) io[port].set(body.expression(io[port].width, 2));
  });
}

class RandomBody {
  readonly #random: Random;
  /** The values that new logic may read without making a loop. */
  readonly #pool: UInt[];
  /** Conditions and selectors recur, as in real designs, so that branches merge. */
  readonly #conditions: UInt[] = [];
  readonly #selectors: UInt[] = [];
  readonly #memories: hdl.Ram<UInt>[] = [];

  constructor(random: Random, inputs: UInt[]) {
    this.#random = random;
    this.#pool = inputs;
  }

  build(name: string, levels: number): void {
    const random = this.#random;
    const registers = random.times(6, (i) => {
      const width = random.pick(WIDTHS);
      return hdl.register(`r${i}`, uint(width), random.bits(width));
    });
    this.#pool.push(...registers);
    const writers = random.times(2, (i) => this.#memory(`m${i}`));
    random.times(4, (i) => {
      const wires = random.times(3, () => {
        const width = random.pick(WIDTHS);
        return hdl.wire('w', uint(width), this.expression(width, random.below(2)));
      });
      this.#statements([...wires, random.pick(registers)], writers, 2);
      this.#pool.push(...wires);
      if (levels > 0 && random.below(3) === 0) this.#instance(`u${i}`, `${name}_${i}`, levels - 1);
    });
    this.#statements(registers, writers, 3);
  }

  expression(width: number, depth: number): UInt {
    const random = this.#random;
    if (depth === 0) {
      return random.below(6) === 0 ? uint(width).of(random.bits(width)) : this.#fit(random.pick(this.#pool), width);
    }
    const same = (): UInt => this.expression(width, random.below(depth));
    const sized = (size: number): UInt => this.expression(size, random.below(depth));
    const other = (): UInt => sized(random.pick(WIDTHS));
    const amount = (): UInt | number =>
      random.below(3) ? sized(random.pick([2, 5, 6, 7, 8, 33, 70])) : random.below(140);
    const value = random.pick<() => UInt | hdl.SInt>([
      () => same()[random.pick(['add', 'sub', 'and', 'or', 'xor'] as const)](same()),
      () => same()[random.pick(['addWide', 'subWide'] as const)](same()),
      () => same()[random.pick(['not', 'neg'] as const)](),
      () => same().mul(other()),
      () =>
        same()
          .asSigned()
          .mul(random.pick([other(), other().asSigned()])),
      () => same()[random.pick(['shl', 'shr'] as const)](amount()),
      () => same().asSigned().shr(amount()),
      () => sized(random.pick([8, 32, 64])).rotl(amount()),
      () => cat(other(), other(), other()),
      () => sized(random.pick([1, 3])).repeat(1 + random.below(40)),
      () => this.#condition(depth - 1),
      () => mux(this.#condition(depth - 1), same(), same()),
      () => mux(this.#condition(depth - 1), same(), same()),
      () => hdl.select(sized(2), [same(), random.bits(width), same()], random.bits(width)),
      () => hdl.select(sized(2), [uint(width).of(random.bits(width)), random.bits(width)], random.bits(width)),
      () => (this.#memories.length > 0 ? random.pick(this.#memories).read(this.#address()) : other()),
    ])();
    if (random.below(4) === 0) this.#pool.push(value.asUnsigned());
    return this.#fit(value.asUnsigned(), width);
  }

  #fit(value: UInt, width: number): UInt {
    if (value.width <= width) return this.#random.below(2) ? value.zext(width) : value.sext(width);
    const low = this.#random.below(2) * this.#random.below(value.width - width + 1);
    return value.bits(low + width - 1, low);
  }

  #condition(depth: number): UInt {
    const random = this.#random;
    if (this.#conditions.length > 0 && random.below(2)) return random.pick(this.#conditions);
    const width = random.pick(WIDTHS);
    const operand = (): UInt => this.expression(width, depth);
    const relation = random.pick(['eq', 'ne', 'lt', 'le', 'gt', 'ge'] as const);
    const condition = random.pick([
      () => this.expression(1, depth),
      () => operand()[relation](operand()),
      () => operand().asSigned()[relation](operand().asSigned()),
      () => operand()[random.pick(['orReduce', 'andReduce', 'xorReduce'] as const)](),
      () => hdl.all(this.#condition(depth), this.#condition(0)),
      () => hdl.any(this.#condition(0), hdl.not(this.#condition(depth))),
    ])();
    this.#conditions.push(condition);
    return condition;
  }

  #address(): UInt {
    return this.expression(this.#random.pick([1, 2, 3, 3, 4, 32]), 0);
  }

  /** Declares a memory, and returns a function that adds a write port to it. */
  #memory(name: string): () => void {
    const random = this.#random;
    const width = random.pick(WIDTHS);
    const depth = random.pick([1, 3, 4, 6, 8]);
    const contents = random.times(depth, () => random.bits(width));
    const memory = hdl.memory(name, uint(width), depth, contents);
    const options = { enable: this.#condition(0), transparent: random.below(2) === 1 };
    this.#pool.push(memory.readSync(`${name}_data`, this.#address(), options));
    this.#memories.push(memory);
    return () => {
      const lanes = random.pick([1, 2, 3, 4, 8].filter((count) => width % count === 0));
      memory.write(this.#address(), this.expression(width, 1), lanes > 1 ? this.expression(lanes, 0) : undefined);
    };
  }

  #instance(name: string, componentName: string, levels: number): void {
    const child = randomComponent(this.#random, componentName, levels);
    const io = hdl.instance(name, child);
    for (const [port, { direction, shape }] of Object.entries(child.ports)) {
      if (direction === 'input') io[port].set(this.expression(shape.width, 1));
      else this.#pool.push(io[port]);
    }
  }

  /** Plain assignments come first in a block, because a later one would hide those under conditions. */
  #statements(targets: readonly UInt[], writers: readonly (() => void)[], depth: number): void {
    const random = this.#random;
    const block = (): void => {
      for (const target of new Set(random.times(2, () => random.pick(targets)))) {
        target.set(this.expression(target.width, random.below(3)));
      }
      if (random.below(8) === 0) random.pick(writers)();
      if (depth > 1 && random.below(3) === 0) this.#statements(targets, writers, depth - 1);
    };
    random.times(2, () => {
      if (random.below(3) === 0) return this.#switch(block);
      let chain = when(this.#condition(1), block);
      if (random.below(3) === 0) chain = chain.elseWhen(this.#condition(1), block);
      if (random.below(2) === 0) chain.otherwise(block);
    });
  }

  #switch(block: () => void): void {
    const random = this.#random;
    if (this.#selectors.length === 0 || random.below(2))
      this.#selectors.push(this.expression(random.pick([1, 2, 3, 7, 14, 70]), 1));
    const selector = random.pick(this.#selectors);
    const chain = switchOn(selector);
    const earlier: string[] = [];
    random.times(6, () => {
      const loose = random.below(3);
      const digits = [...random.bits(selector.width).toString(2).padStart(selector.width, '0')];
      const pattern = digits.map((digit, i) => (i > 0 && random.below(2) < loose ? '-' : digit)).join('');
      if (earlier.some((other) => new RegExp(other.replaceAll('-', '.')).test(pattern))) return;
      earlier.push(pattern);
      chain.case(pattern, block);
    });
    if (random.below(2)) chain.default(block);
  }
}
