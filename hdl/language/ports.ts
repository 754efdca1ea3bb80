import { currentInstance } from './elaboration/context.ts';
import { requireAtMost } from './elaboration/limits.ts';
import type { Net } from './elaboration/net.ts';
import { DesignError, Site } from './elaboration/site.ts';
import { assignValue, describeValue, isValue, type Like, NETS, type Shape, type Value } from './values/shape.ts';

export interface Port<V extends Value = Value, Direction extends 'input' | 'output' = 'input' | 'output'> {
  readonly direction: Direction;
  readonly shape: Shape<V>;
  readonly fallbacks?: readonly Net[];
  readonly site: Site;
}

/** Ports by name. Objects and arrays group them, and the path of one is then such as `lanes.2.valid`. */
export interface Ports {
  readonly [name: string]: PortTree;
}

export type PortTree = Port | Ports | readonly PortTree[];

/** The values of a component's ports, from the inside or the outside. */
export type Io<P> = { readonly [K in keyof P]: ValuesOf<P[K]> };
type ValuesOf<T> = T extends Port<infer V> ? V : T extends readonly (infer E)[] ? readonly ValuesOf<E>[] : Io<T>;

/** Values for some of a component's inputs. */
export type Connections<P> = { readonly [K in keyof P]?: Connection<P[K]> };
type Connection<T> =
  T extends Port<infer V, 'input'>
    ? Like<V>
    : T extends Port
      ? never
      : T extends readonly (infer E)[]
        ? readonly Connection<E>[]
        : Connections<T>;

/** The same ports, as the other side has them. */
export type Flipped<T> =
  T extends Port<infer V, infer Direction>
    ? Port<V, Direction extends 'input' ? 'output' : 'input'>
    : T extends readonly (infer E)[]
      ? readonly Flipped<E>[]
      : { readonly [K in keyof T]: Flipped<T[K]> };

/** A port that the parent drives. With a default, the parent may leave it unassigned. */
export function input<V extends Value>(shape: Shape<V>, byDefault?: NoInfer<Like<V>>): Port<V, 'input'> {
  return { direction: 'input', ...portOf(shape, byDefault) };
}

/** A port that the component drives. Without a default it must be assigned on every path. */
export function output<V extends Value>(shape: Shape<V>, byDefault?: NoInfer<Like<V>>): Port<V, 'output'> {
  return { direction: 'output', ...portOf(shape, byDefault) };
}

function portOf<V extends Value>(shape: Shape<V>, byDefault: unknown): Omit<Port<V>, 'direction'> {
  const fallbacks = byDefault === undefined ? undefined : shape.netsOf(byDefault, () => 'the port');
  return { shape, fallbacks, site: new Site() };
}

export function isPort(tree: unknown): tree is Port {
  return (tree as Partial<Port> | undefined)?.site instanceof Site;
}

/** Turns each input into an output, and each output into an input. */
export function flip<P extends PortTree>(ports: P): Flipped<P> {
  const flipped = (port: Port): Port => ({ ...port, direction: port.direction === 'input' ? 'output' : 'input' });
  return mapPorts(ports, flipped) as Flipped<P>;
}

/** The same objects and arrays, with something else in the place of each port. */
export function mapPorts(
  tree: PortTree,
  replace: (port: Port, path: string[]) => unknown,
  path: string[] = [],
): unknown {
  if (isPort(tree)) return replace(tree, path);
  requireAtMost('levels of structs or ports', path.length);
  if (!isGroup(tree)) {
    throw new DesignError(
      `\`${path.join('.')}\` is not a port or a group of ports; write input(shape) or output(shape)`,
    );
  }
  const entries = Object.entries(tree).map(([key, inner]) => [key, mapPorts(inner, replace, [...path, key])]);
  return Array.isArray(tree) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}

/** An array or a plain object, which a shape and a value are not. */
export function isGroup(thing: unknown): boolean {
  if (typeof thing !== 'object' || thing === null) return false;
  return Array.isArray(thing) || !('netsOf' in thing || isValue(thing));
}

/**
 * Joins two groups of ports that have the same names, under the enclosing conditions. Of each pair, the port that this
 * component drives takes the value of the other, so the order of the groups does not matter.
 */
export function connect<Group extends object>(one: Group, other: NoInfer<Group>): void {
  const pairs: [unknown, unknown, string[]][] = [[one, other, []]];
  for (const [a, b, path] of pairs) {
    if (isValue(a) && isValue(b)) connectPorts(a, b);
    else if (isGroup(a) && isGroup(b)) {
      const [left, right] = [a, b] as Record<string, unknown>[];
      for (const key of Object.keys({ ...left, ...right })) pairs.push([left[key], right[key], [...path, key]]);
    } else {
      throw new DesignError(`\`connect\` needs the same ports on both sides, but they differ at \`${path.join('.')}\``);
    }
  }
}

function connectPorts(a: Value, b: Value): void {
  if (a[NETS].length + b[NETS].length === 0) return;
  const here = currentInstance();
  const driven = [a, b].filter((value) => value[NETS].every(({ driver }) => driver?.isPort && driver.owner === here));
  if (driven.length === 1) return assignValue(driven[0], driven.includes(a) ? b : a);
  throw new DesignError(
    `cannot connect ${describeValue(a)} and ${describeValue(b)}: ${driven.length > 0 ? 'each' : 'neither'} is a port ` +
      `that \`${here.path}\` drives; one side may need \`flip\``,
  );
}
