import { ones } from '../netlist/semantics.ts';
import type { Leaf } from '../elaboration/driver.ts';
import { requireAtMost } from '../elaboration/limits.ts';
import { concatNet, constantNet, type Net } from '../elaboration/net.ts';
import { DesignError } from '../elaboration/site.ts';
import { type UInt, unsigned } from './integer.ts';
import {
  assignValue,
  BaseValue,
  describeValue,
  type HostOf,
  isValue,
  type Like,
  nameValue,
  NETS,
  type Role,
  SHAPE,
  Shape,
  type Value,
  type ValueOf,
} from './shape.ts';

export type Fields = Readonly<Record<string, Shape>>;

/** Values for some of a struct's fields. */
export type FieldValues<F extends Fields> = { readonly [K in keyof F]?: Like<ValueOf<F[K]>> };

/** A struct in hardware. Its fields are its properties, and each is a signal of its own. */
export type Struct<F extends Fields> = StructMethods<F> & { readonly [K in keyof F]: ValueOf<F[K]> };

export class StructMethods<F extends Fields> extends BaseValue implements Value {
  /** Assigns every field from another struct, or just the fields that an object names. */
  set(value: Struct<F> | FieldValues<F>): void {
    assignValue(this, value);
  }

  /** A copy with some fields replaced. */
  with(changes: FieldValues<F>): this {
    const changed = this[SHAPE].assignedNetsOf(changes, () => describeValue(this));
    return this[SHAPE].wrap(this[NETS].map((net, i) => changed[i] ?? net)) as this;
  }

  /** The same value under a name, for waveforms and the test bench. */
  named(name: string): this {
    return nameValue(this, name);
  }

  pack(): UInt {
    return unsigned(concatNet(this[NETS]));
  }
}

/** The shape of a struct. On the host its values are objects. */
export class StructShape<F extends Fields> extends Shape<Struct<F>, { [K in keyof F]: HostOf<F[K]> }> {
  readonly name: string;
  readonly width: number;
  readonly leaves: readonly Leaf[];
  readonly fields: F;
  readonly #entries: readonly [string, Shape][];
  readonly #defaults: readonly Net[];
  readonly #levels: number;

  constructor(name: string, fields: F, defaults: FieldValues<F>) {
    super();
    this.name = name;
    this.fields = fields;
    this.#entries = Object.entries(fields);
    for (const [field] of this.#entries) {
      if (!/^\w+$/.test(field) || field in StructMethods.prototype) {
        throw new DesignError(
          `${name} cannot have a field \`${field}\`; use letters, digits and \`_\`, and not set, with, named or pack`,
        );
      }
    }
    this.width = this.#entries.reduce((sum, [, shape]) => sum + shape.width, 0);
    this.#levels =
      this.#entries.reduce((most, [, shape]) => Math.max(most, #levels in shape ? shape.#levels : 0), 0) + 1;
    requireAtMost('bits in a value', this.width);
    requireAtMost('levels of structs or ports', this.#levels);
    this.leaves = this.#entries.flatMap(([field, shape]) =>
      shape.leaves.map((leaf) => ({ ...leaf, field: `.${field}${leaf.field}` })),
    );
    const given = this.assignedNetsOf(defaults, () => 'the default');
    this.#defaults = this.#entries.flatMap(([, shape]) => defaultNets(shape)).map((net, i) => given[i] ?? net);
  }

  wrap(nets: readonly Net[]): Struct<F> {
    let end = 0;
    const fields = this.#entries.map(([field, shape]) => [
      field,
      shape.wrap(nets.slice(end, (end += shape.leaves.length))),
    ]);
    return Object.assign(new StructMethods(this, nets), Object.fromEntries(fields));
  }

  decode(bits: bigint | number): { [K in keyof F]: HostOf<F[K]> } {
    let offset = this.width;
    const fields = this.#entries.map(([field, shape]) => [
      field,
      shape.decode((BigInt(bits) >> BigInt((offset -= shape.width))) & ones(shape.width)),
    ]);
    return Object.fromEntries(fields);
  }

  override assignedNetsOf(like: unknown, role: Role): readonly (Net | undefined)[] {
    if (!isObject(like)) return this.netsOf(like, role);
    const stranger = Object.keys(like).find((field) => !Object.hasOwn(this.fields, field));
    if (stranger !== undefined) {
      const known = Object.keys(this.fields).join(', ');
      throw new DesignError(`${role()} is ${this.name}, which has no field \`${stranger}\`; it has ${known}`);
    }
    return this.#entries.flatMap(([field, shape]) =>
      like[field] === undefined
        ? shape.leaves.map(() => undefined)
        : shape.assignedNetsOf(like[field], () => `field \`${field}\` of ${role()}`),
    );
  }

  protected convert(literal: unknown, role: Role): Net[] | undefined {
    return isObject(literal) ? this.assignedNetsOf(literal, role).map((net, i) => net ?? this.#defaults[i]) : undefined;
  }
}

function isObject(thing: unknown): thing is Record<string, unknown> {
  return typeof thing === 'object' && thing !== null && !isValue(thing);
}

/** What a shape holds where nothing else is said: a struct's defaults, and otherwise zero. */
export function defaultNets(shape: Shape): readonly Net[] {
  return shape instanceof StructShape ? shape.of({})[NETS] : [constantNet(shape.width, 0n)];
}

/**
 * A struct. When one is built from an object, a missing field takes its value from `defaults`, or else is zero. A struct
 * with no fields, as a parameter may leave one, has no signals.
 */
export function struct<F extends Fields>(
  name: string,
  fields: F,
  defaults: NoInfer<FieldValues<F>> = {},
): StructShape<F> {
  return new StructShape(name, fields, defaults);
}
