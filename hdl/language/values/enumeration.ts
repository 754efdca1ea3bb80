import type { Leaf } from '../elaboration/driver.ts';
import { constantNet, logicNet, type Net } from '../elaboration/net.ts';
import { DesignError } from '../elaboration/site.ts';
import { Bit, type UInt, unsigned } from './integer.ts';
import {
  assignValue,
  BaseValue,
  describeValue,
  nameValue,
  NETS,
  type Role,
  SHAPE,
  Shape,
  type Value,
} from './shape.ts';
import { requirePositive, requireWidth, widthFor } from './width.ts';

/** A value that is one of the members `M` of an enumeration. A member's name stands for its constant. */
export class Enum<M extends string = string> extends BaseValue implements Value {
  /** Ties the type to its members. It has no value at run time. */
  declare readonly member?: M;

  set(value: Enum<M> | M): void {
    assignValue(this, value);
  }

  /** The same value under a name, for waveforms and the test bench. */
  named(name: string): this {
    return nameValue(this, name);
  }

  pack(): UInt {
    return unsigned(this[NETS][0]);
  }

  eq(other: Enum<M> | M): Bit {
    return unsigned(logicNet('eq', 1, [...this[NETS], ...this[SHAPE].netsOf(other, () => describeValue(this))]));
  }

  ne(other: Enum<M> | M): Bit {
    return this.eq(other).not();
  }

  /** Whether the value is one of `members`. */
  is(...members: readonly M[]): Bit {
    return members.length === 0 ? Bit.of(0) : members.map((member) => this.eq(member)).reduce((a, b) => a.or(b));
  }
}

/** The shape of an enumeration. On the host its values are member names, or numbers where a code has no name. */
export class EnumShape<M extends string> extends Shape<Enum<M>, M | number> {
  readonly name: string;
  readonly width: number;
  readonly leaves: readonly Leaf[];
  readonly members: readonly M[];
  readonly codes: Readonly<Record<M, number>>;

  constructor(name: string, entries: readonly (readonly [M, number])[], width?: number) {
    super();
    requirePositive(`the number of members of ${name}`, entries.length);
    this.name = name;
    this.width = width ?? widthFor(entries.reduce((most, [, code]) => Math.max(most, code), 0) + 1);
    requireWidth(this.width);
    const taken = new Set<string | number>();
    for (const [member, code] of entries) {
      if (!Number.isSafeInteger(code) || code < 0 || code >= 2 ** this.width) {
        throw new DesignError(`${name} has ${this.width} bits, which cannot hold ${code} for \`${member}\``);
      }
      if (taken.has(member) || taken.has(code)) {
        throw new DesignError(`\`${member}\` repeats the name or the code of another member of ${name}`);
      }
      taken.add(member).add(code);
    }
    this.members = entries.map(([member]) => member);
    this.codes = Object.fromEntries(entries) as Record<M, number>;
    this.leaves = [{ field: '', width: this.width, signed: false, enumeration: { name, codes: this.codes } }];
  }

  wrap(nets: readonly Net[]): Enum<M> {
    return new Enum(this, nets);
  }

  decode(bits: bigint | number): M | number {
    return this.members.find((member) => this.codes[member] === Number(bits)) ?? Number(bits);
  }

  protected convert(literal: unknown, role: Role): Net[] | undefined {
    if (typeof literal !== 'string') return undefined;
    if (Object.hasOwn(this.codes, literal)) return [constantNet(this.width, BigInt(this.codes[literal as M]))];
    throw new DesignError(
      `${role()} is ${this.name}, which has no member \`${literal}\`; it has ${this.members.join(', ')}`,
    );
  }
}

/** An enumeration whose members are numbered from zero, or have the given codes. */
export function enumeration<const M extends string>(
  name: string,
  members: readonly M[] | Readonly<Record<M, number>>,
  width?: number,
): EnumShape<M> {
  const entries = Array.isArray(members) ? members.map((member, code) => [member, code]) : Object.entries(members);
  return new EnumShape(name, entries as [M, number][], width);
}
