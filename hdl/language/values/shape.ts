import type { Pattern } from '../netlist/netlist.ts';
import { ones } from '../netlist/semantics.ts';
import { currentInstance } from '../elaboration/context.ts';
import { declareSignals, type Leaf } from '../elaboration/driver.ts';
import { concatNet, constantOf, describe, type Net, sliceNet } from '../elaboration/net.ts';
import { DesignError } from '../elaboration/site.ts';
import { assignNets } from '../elaboration/targets.ts';
import type { UInt } from './integer.ts';

// Symbols, so that they cannot clash with the fields of a struct.
export const SHAPE = Symbol('shape');
export const NETS = Symbol('nets');

/** A value in hardware: an integer, a member of an enumeration or a struct. */
export interface Value {
  readonly [SHAPE]: Shape;
  /** One for each leaf of the shape. */
  readonly [NETS]: readonly Net[];
  /** Assigns this wire, register, port or slice under the enclosing conditions. The last assignment that applies wins. */
  set(value: unknown): void;
  /** The value's bits, with the first field of a struct in the most significant place. */
  pack(): UInt;
}

/** What every value is made of. It stops JavaScript's operators, which would otherwise compute `NaN` in silence. */
export abstract class BaseValue {
  readonly [SHAPE]: Shape;
  readonly [NETS]: readonly Net[];

  constructor(shape: Shape, nets: readonly Net[]) {
    this[SHAPE] = shape;
    this[NETS] = nets;
  }

  /** The hint is all that JavaScript says of the operator. */
  [Symbol.toPrimitive](hint: 'default' | 'number' | 'string'): string {
    const name = describeValue(this);
    if (hint === 'string') return name;
    const methods =
      hint === 'default'
        ? 'for + use `add`, for == `eq` and for != `ne`'
        : 'for < <= > >= use `lt`, `le`, `gt`, `ge`; for - and * `sub`, `mul`; ' +
          'for & | ^ ~ `and`, `or`, `xor`, `not`; for << and >> `shl`, `shr`';
    throw new DesignError(`${name} is hardware, and JavaScript's operators cannot compute with it; ${methods}`);
  }
}

/** What may stand for a `V`: another `V`, or a number, member name or object that fits it. */
export type Like<V extends Value> = V | Parameters<V['set']>[0];

/** The type of the hardware values of a shape. */
export type ValueOf<S> = S extends Shape<infer V> ? V : never;

/** The type of a shape's values on the host. */
export type HostOf<S> = S extends Shape<Value, infer H> ? H : never;

/** Says, for an error message, what a value is wanted for. It is called only on failure. */
export type Role = () => string;

/** The type of a value in hardware. `V` is such a value and `H` its counterpart on the host. */
export abstract class Shape<V extends Value = Value, H = unknown> {
  abstract readonly name: string;
  abstract readonly width: number;
  /** The scalars that make up a value, most significant first. */
  abstract readonly leaves: readonly Leaf[];

  /** The value whose leaves are `nets`. */
  abstract wrap(nets: readonly Net[]): V;

  /** The host's view of packed bits. */
  abstract decode(bits: bigint | number): H;

  /** The leaves of a number, name or object from the host, or `undefined` if it is the wrong kind of thing. */
  protected abstract convert(literal: unknown, role: Role): readonly Net[] | undefined;

  /** A value of this shape: a constant, or a struct built from its fields. */
  of(like: Like<V>): V {
    return this.wrap(this.netsOf(like, () => 'the value'));
  }

  /** Reads `bits` as a value of this shape; the inverse of `pack`. */
  unpack(bits: UInt): V {
    const packed = concatNet(bits[NETS]);
    if (packed.width !== this.width) {
      throw new DesignError(
        `width mismatch: ${this.name} has ${this.width} bits, but ${describe(packed)} has ${packed.width}`,
      );
    }
    return this.wrap(this.split(packed));
  }

  /** The packed bits of a constant, on the host. */
  encode(like: Like<V>): bigint {
    const bits = constantOf(concatNet(this.netsOf(like, () => 'the value')));
    if (bits === undefined) throw new DesignError(`a constant ${this.name} is needed here, not a signal`);
    return bits;
  }

  /** The leaves of packed bits. */
  split(packed: Net): Net[] {
    let offset = this.width;
    return this.leaves.map((leaf) => sliceNet(packed, (offset -= leaf.width), leaf.width));
  }

  /** The leaves of `like`, which must be of exactly this shape or be a literal that fits it. */
  netsOf(like: unknown, role: Role): readonly Net[] {
    if (isValue(like) && like[SHAPE].name === this.name && sameLeaves(like[SHAPE], this)) return like[NETS];
    const nets = isValue(like) ? undefined : this.convert(like, role);
    if (nets) return nets;
    if (!isValue(like)) throw new DesignError(`${role()} is ${this.name}, which \`${String(like)}\` is not`);
    const actual = like[SHAPE];
    const [problem, remedy] =
      actual.width === this.width
        ? ['type', 'convert it with asSigned, asUnsigned, pack or unpack']
        : ['width', actual.width < this.width ? 'widen it with zext or sext' : 'narrow it with bits or low'];
    throw new DesignError(
      `${problem} mismatch: ${role()} is ${this.name}, but ${describeValue(like)} is ${actual.name}; ${remedy}`,
    );
  }

  /** As `netsOf`, but with a gap for each leaf that an assignment of `like` leaves alone. */
  assignedNetsOf(like: unknown, role: Role): readonly (Net | undefined)[] {
    return this.netsOf(like, role);
  }
}

function sameLeaves(a: Shape, b: Shape): boolean {
  return a === b || JSON.stringify(a.leaves) === JSON.stringify(b.leaves);
}

export function isValue(thing: unknown): thing is Value {
  return typeof thing === 'object' && thing !== null && SHAPE in thing;
}

/** How an error message refers to a value. */
export function describeValue(value: Pick<Value, typeof SHAPE | typeof NETS>): string {
  const [net] = value[NETS];
  if (!net) return 'an empty struct';
  const [{ field }] = value[SHAPE].leaves;
  return field && net.driver?.path.endsWith(field) ? `\`${net.driver.path.slice(0, -field.length)}\`` : describe(net);
}

export function assignValue(target: Value, like: unknown): void {
  const nets = target[SHAPE].assignedNetsOf(like, () => describeValue(target));
  assignNets(target[NETS], nets);
}

/** The same value under a name, which the test bench, waveforms and emitted code then know it by. */
export function nameValue<V extends Value>(value: V, name: string): V {
  const shape = value[SHAPE];
  const request = { kind: 'wire', name, leaves: shape.leaves, fallbacks: value[NETS], sealed: true } as const;
  return shape.wrap(declareSignals(currentInstance(), request)) as V;
}

/** What `label` matches in `subject`: a number, a member's name, or bits with `-` for "either" and `_` to space them. */
export function patternOf(subject: Value, label: unknown): Pattern {
  const shape = subject[SHAPE];
  if (typeof label !== 'string' || shape.leaves[0].enumeration) {
    const value = constantOf(shape.netsOf(label, () => describeValue(subject))[0]);
    if (value === undefined) throw new DesignError(`a case of ${describeValue(subject)} must be a constant`);
    return { value, mask: ones(shape.width) };
  }
  const digits = label.replace(/[_ ]/g, '');
  if (!/^[01-]+$/.test(digits) || digits.length !== shape.width) {
    throw new DesignError(
      `a pattern for ${describeValue(subject)} needs ${shape.width} digits, each 0, 1 or -, not '${label}'`,
    );
  }
  return {
    value: BigInt(`0b${digits.replaceAll('-', '0')}`),
    mask: BigInt(`0b${digits.replaceAll('0', '1').replaceAll('-', '0')}`),
  };
}
