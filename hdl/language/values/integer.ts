import { ones } from '../netlist/semantics.ts';
import type { Leaf } from '../elaboration/driver.ts';
import { concatNet, constantNet, describe, logicNet, type Net, sliceNet } from '../elaboration/net.ts';
import { DesignError } from '../elaboration/site.ts';
import {
  assignValue,
  BaseValue,
  isValue,
  nameValue,
  NETS,
  patternOf,
  type Role,
  SHAPE,
  Shape,
  type Value,
} from './shape.ts';
import { type AnyWidth, type Known, requirePositive, requireWidth, type Span, widthFor } from './width.ts';

/** A constant from the host. It is checked to fit wherever it is used. */
export type Literal = number | bigint | boolean;

/** What unsigned and signed integers share. Both operands of an operator have one width and one signedness. */
export abstract class Integer<W extends number, Self extends Value> extends BaseValue implements Value {
  readonly width: W;
  abstract readonly signed: boolean;

  constructor(shape: Shape, net: Net) {
    super(shape, [net]);
    this.width = net.width as W;
  }

  set(value: Self | Literal): void {
    assignValue(this, value);
  }

  /** The same value under a name, for waveforms and the test bench. */
  named(name: string): this {
    return nameValue(this, name);
  }

  pack(): UInt<W> {
    return this.asUnsigned();
  }

  asUnsigned(): UInt<W> {
    return unsigned(this.#net);
  }

  asSigned(): SInt<W> {
    return signed(this.#net);
  }

  /** Wraps at this width. */
  add(other: Self | Literal): Self {
    return this.#binary('add', other);
  }

  /** Wraps at this width. */
  sub(other: Self | Literal): Self {
    return this.#binary('sub', other);
  }

  /** The two's complement, at this width. */
  neg(): Self {
    return this.#like(logicNet('sub', this.width, [constantNet(this.width, 0n), this.#net]));
  }

  and(other: Self | Literal): Self {
    return this.#binary('and', this.#asMask(other));
  }

  or(other: Self | Literal): Self {
    return this.#binary('or', this.#asMask(other));
  }

  xor(other: Self | Literal): Self {
    return this.#binary('xor', this.#asMask(other));
  }

  not(): Self {
    return this.#like(logicNet('not', this.width, [this.#net]));
  }

  /** Keeps the width. Shifting by the width or more gives zero. */
  shl(amount: UInt | number): Self {
    return this.#shift('shl', amount);
  }

  /** Shifts in zeros if unsigned, and copies of the sign if signed. */
  shr(amount: UInt | number): Self {
    return this.#shift(this.signed ? 'sar' : 'shr', amount);
  }

  /** Rotates left by `amount` modulo the width. */
  rotl(amount: UInt | number): Self {
    let result = this.#net;
    if (typeof amount === 'number') {
      if (!Number.isInteger(amount)) throw new DesignError(`cannot rotate by ${amount}`);
      const top = ((amount % this.width) + this.width) % this.width;
      if (top > 0) result = concatNet([sliceNet(result, 0, this.width - top), sliceNet(result, this.width - top, top)]);
    } else if (Number.isInteger(Math.log2(this.width))) {
      const distance = amount.low(Math.min(amount.width, widthFor(this.width)));
      const doubled = this.repeat(2).shl(distance);
      result = sliceNet(doubled[NETS][0], this.width, this.width);
    } else {
      throw new DesignError(`rotating by a signal needs a width that is a power of two, not ${this.width}`);
    }
    return this.#like(result);
  }

  eq(other: Self | Literal): Bit {
    return unsigned(logicNet('eq', 1, [this.#net, this.#operand('eq', other)]));
  }

  ne(other: Self | Literal): Bit {
    return unsigned(logicNet('eq', 1, [this.#net, this.#operand('ne', other)])).not();
  }

  lt(other: Self | Literal): Bit {
    return this.#less(this.#net, this.#operand('lt', other));
  }

  gt(other: Self | Literal): Bit {
    return this.#less(this.#operand('gt', other), this.#net);
  }

  le(other: Self | Literal): Bit {
    return this.#less(this.#operand('le', other), this.#net).not();
  }

  ge(other: Self | Literal): Bit {
    return this.#less(this.#net, this.#operand('ge', other)).not();
  }

  /** Whether the value is one of `labels`: numbers, or bit patterns such as `'01--_1---'`. */
  is(...labels: readonly (number | bigint | string)[]): Bit {
    const tests = labels.map((label) => {
      const { value, mask } = patternOf(this, label);
      return (mask === ones(this.width) ? this.asUnsigned() : this.asUnsigned().and(mask)).eq(value);
    });
    return tests.length === 0 ? Bit.of(0) : tests.reduce((a, b) => a.or(b));
  }

  isZero(): Bit {
    return this.eq(0);
  }

  /** Whether any bit is set. */
  orReduce(): Bit {
    return this.ne(0);
  }

  /** Whether every bit is set. */
  andReduce(): Bit {
    return this.asUnsigned().eq(ones(this.width));
  }

  /** Whether an odd number of bits are set. */
  xorReduce(): Bit {
    return unsigned(logicNet('parity', 1, [this.#net]));
  }

  /** Bit 0 is the least significant. An index that is a signal gives zero beyond the width. */
  bit(index: UInt | number): Bit {
    return typeof index === 'number' ? this.bits(index, index) : this.asUnsigned().shr(index).bit(0);
  }

  msb(): Bit {
    return this.bit(this.width - 1);
  }

  /** Bits `high` down to `low`, both included. */
  bits<High extends number, Low extends number>(high: High, low: Low): UInt<Span<High, Low>> {
    if (
      !Number.isInteger(high) ||
      !Number.isInteger(low) ||
      low < 0 ||
      high < Number(low) ||
      high >= Number(this.width)
    ) {
      throw new DesignError(`${describe(this.#net)} has bits ${this.width - 1} down to 0, not ${high} down to ${low}`);
    }
    return unsigned(sliceNet(this.#net, low, high - low + 1));
  }

  /** The `width` least significant bits. */
  low<N extends number>(width: N): UInt<Known<N>> {
    return this.bits(width - 1, 0);
  }

  /** The `width` most significant bits. */
  high<N extends number>(width: N): UInt<Known<N>> {
    return this.bits(this.width - 1, this.width - width);
  }

  /** `count` copies side by side. */
  repeat(count: number): UInt {
    requirePositive('a number of copies', count);
    requireWidth(count * this.width);
    return unsigned(concatNet(Array<Net>(count).fill(this.#net)));
  }

  /** The whole product, as wide as both factors together. It is signed if either factor is. */
  protected product(other: UInt | SInt | number | bigint): Net {
    const factor: Integer<number, Value> = isValue(other) ? other : smallestConstant(other);
    const width = this.width + factor.width;
    return logicNet('mul', width, [this.extended(width, this.signed), factor.extended(width, factor.signed)]);
  }

  protected widening(op: 'add' | 'sub', other: Self | Literal): Net {
    const operand: Integer<number, Value> = unsigned(this.#operand(`${op}Wide`, other));
    const width = this.width + 1;
    return logicNet(op, width, [this.extended(width, this.signed), operand.extended(width, this.signed)]);
  }

  protected extended(width: number, withSign: boolean): Net {
    if (!Number.isInteger(width) || width < this.width) {
      throw new DesignError(`cannot extend ${describe(this.#net)} from ${this.width} bits to ${width}`);
    }
    requireWidth(width);
    if (width === this.width) return this.#net;
    return withSign
      ? logicNet('sext', width, [this.#net])
      : concatNet([constantNet(width - this.width, 0n), this.#net]);
  }

  get #net(): Net {
    return this[NETS][0];
  }

  #like(net: Net): Self {
    return this[SHAPE].wrap([net]) as Self;
  }

  #operand(operator: string, other: unknown): Net {
    return this[SHAPE].netsOf(other, () => `in \`${operator}\`, ${describe(this.#net)}`)[0];
  }

  /** JavaScript writes the mask `~3` as a negative number. */
  #asMask(other: Self | Literal): Self | Literal {
    const negative = !this.signed && typeof other === 'number' && Number.isInteger(other) && other < 0;
    return negative && -other <= 2 ** this.width ? BigInt.asUintN(this.width, BigInt(other)) : other;
  }

  #binary(op: 'add' | 'sub' | 'and' | 'or' | 'xor', other: Self | Literal): Self {
    return this.#like(logicNet(op, this.width, [this.#net, this.#operand(op, other)]));
  }

  #shift(op: 'shl' | 'shr' | 'sar', amount: UInt | number): Self {
    const distance = isValue(amount) ? amount : smallestConstant(amount);
    if (!(distance instanceof UInt)) throw new DesignError('a shift amount must be unsigned');
    return this.#like(logicNet(op, this.width, [this.#net, distance[NETS][0]]));
  }

  #less(a: Net, b: Net): Bit {
    return unsigned(logicNet(this.signed ? 'slt' : 'ult', 1, [a, b]));
  }
}

/** An unsigned integer of `W` bits. Plain `UInt` is compatible with every width. */
export class UInt<W extends number = AnyWidth> extends Integer<W, UInt<W>> {
  readonly signed = false;

  /** One bit wider, with the carry on top. */
  addWide(other: UInt<W> | Literal): UInt {
    return unsigned(this.widening('add', other));
  }

  /** One bit wider, with the borrow on top. */
  subWide(other: UInt<W> | Literal): UInt {
    return unsigned(this.widening('sub', other));
  }

  /** The whole product, as wide as both factors together. */
  mul(other: SInt): SInt;
  mul(other: UInt | number | bigint): UInt;
  mul(other: UInt | SInt | number | bigint): UInt | SInt {
    if (!isValue(other) && other < 0) throw new DesignError(`cannot multiply an unsigned value by ${other}`);
    return (other instanceof SInt ? signed : unsigned)(this.product(other));
  }

  /** Widens with zeros. */
  zext<N extends number>(width: N): UInt<Known<N>> {
    return unsigned(this.extended(width, false));
  }

  /** Widens with copies of the top bit. */
  sext<N extends number>(width: N): UInt<Known<N>> {
    return unsigned(this.extended(width, true));
  }
}

/** A two's complement integer of `W` bits. */
export class SInt<W extends number = AnyWidth> extends Integer<W, SInt<W>> {
  readonly signed = true;

  /** One bit wider, so it cannot overflow. */
  addWide(other: SInt<W> | Literal): SInt {
    return signed(this.widening('add', other));
  }

  /** One bit wider, so it cannot overflow. */
  subWide(other: SInt<W> | Literal): SInt {
    return signed(this.widening('sub', other));
  }

  /** The whole product, as wide as both factors together. */
  mul(other: UInt | SInt | number | bigint): SInt {
    return signed(this.product(other));
  }

  /** Widens, keeping the value. */
  sext<N extends number>(width: N): SInt<Known<N>> {
    return signed(this.extended(width, true));
  }
}

/** The shape of an integer. On the host its values are numbers, or bigints beyond 53 bits. */
export class IntegerShape<V extends Value> extends Shape<V, number | bigint> {
  readonly name: string;
  readonly width: number;
  readonly leaves: readonly Leaf[];
  readonly #signed: boolean;

  constructor(width: number, isSigned: boolean) {
    super();
    requireWidth(width);
    this.name = `${isSigned ? 'sint' : 'uint'}(${width})`;
    this.width = width;
    this.leaves = [{ field: '', width, signed: isSigned }];
    this.#signed = isSigned;
  }

  wrap([net]: readonly Net[]): V {
    return new (this.#signed ? SInt : UInt)(this, net) as Value as V;
  }

  decode(bits: bigint | number): number | bigint {
    const value = this.#wrapped(BigInt(bits));
    return this.width > 53 ? value : Number(value);
  }

  protected convert(literal: unknown, role: Role): Net[] | undefined {
    const whole = typeof literal === 'bigint' || typeof literal === 'boolean' || Number.isSafeInteger(literal);
    if (!whole) return undefined;
    const value = BigInt(literal as Literal);
    if (this.#wrapped(value) !== value) throw new DesignError(`${role()} is ${this.name}, which cannot hold ${value}`);
    return [constantNet(this.width, BigInt.asUintN(this.width, value))];
  }

  #wrapped(value: bigint): bigint {
    return this.#signed ? BigInt.asIntN(this.width, value) : BigInt.asUintN(this.width, value);
  }
}

const unsignedShapes: IntegerShape<UInt>[] = [];
const signedShapes: IntegerShape<SInt>[] = [];

/** The shape of unsigned integers of `width` bits. */
export function uint<W extends number>(width: W): IntegerShape<UInt<Known<W>>> {
  return (unsignedShapes[width] ??= new IntegerShape(width, false));
}

/** The shape of two's complement integers of `width` bits. */
export function sint<W extends number>(width: W): IntegerShape<SInt<Known<W>>> {
  return (signedShapes[width] ??= new IntegerShape(width, true));
}

export type Bit = UInt<1>;
export const Bit: IntegerShape<Bit> = uint(1);

export function unsigned(net: Net): UInt {
  return uint(net.width).wrap([net]);
}

function signed(net: Net): SInt {
  return sint(net.width).wrap([net]);
}

/** The narrowest constant that holds `value`: unsigned unless it is negative. */
function smallestConstant(value: number | bigint): UInt | SInt {
  const digits = value.toString(2).length;
  return value < 0 ? sint(digits).of(value) : uint(digits).of(value);
}
