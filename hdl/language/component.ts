import type { Netlist } from './netlist/netlist.ts';
import { currentInstance, Design, Instance } from './elaboration/context.ts';
import { declareSignals } from './elaboration/declare.ts';
import { flatten } from './elaboration/flatten.ts';
import type { Net } from './elaboration/net.ts';
import { DesignError, Site } from './elaboration/site.ts';
import { assignValue, type Like, type Shape, type Value } from './values/shape.ts';

export interface Port<V extends Value = Value, Direction extends 'input' | 'output' = 'input' | 'output'> {
  readonly direction: Direction;
  readonly shape: Shape<V>;
  readonly fallbacks?: readonly Net[];
  readonly site: Site;
}

export type Ports = Readonly<Record<string, Port>>;

/** The values of a component's ports, from the inside or the outside. */
export type Io<P extends Ports> = { readonly [K in keyof P]: P[K] extends Port<infer V> ? V : never };

/** Values for some of a component's inputs. */
export type Connections<P extends Ports> = {
  readonly [K in keyof P]?: P[K] extends Port<infer V, 'input'> ? Like<V> : never;
};

export interface Component<P extends Ports = Ports> {
  readonly name: string;
  readonly ports: P;
  body(io: Io<P>): void;
}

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

/** Describes hardware. `body` runs once for each instance. For parameters, write a function that returns a component. */
export function component<P extends Ports>(name: string, ports: P, body: (io: Io<P>) => void): Component<P> {
  return { name, ports, body };
}

/** Places a component inside the current one and returns its ports. Inputs not in `connections` are assigned later. */
export function instance<P extends Ports>(
  name: string,
  definition: Component<P>,
  connections: NoInfer<Connections<P>> = {},
): Io<P> {
  const parent = currentInstance();
  const child = new Instance(parent.design, parent.claim(name), definition.name, parent);
  const io = build(child, definition, new Site());
  for (const [port, value] of Object.entries(connections)) {
    if (definition.ports[port]?.direction !== 'input') {
      throw new DesignError(`${definition.name} has no input \`${port}\``);
    }
    if (value !== undefined) assignValue(io[port], value);
  }
  return io;
}

/** Runs a component's body and those of all its instances, checks the result and returns it as a netlist. */
export function elaborate<P extends Ports>(top: Component<P>): Netlist {
  const design = new Design();
  build(new Instance(design, top.name, top.name), top);
  return flatten(design);
}

function build<P extends Ports>(self: Instance, definition: Component<P>, placed?: Site): Io<P> {
  const ports = Object.entries(definition.ports).map(([name, { direction, shape, fallbacks, site }]) => {
    // An input that nothing drives is the fault of whoever placed the instance.
    const blamed = direction === 'input' ? (placed ?? site) : site;
    const nets = declareSignals(self, { kind: direction, name, leaves: shape.leaves, fallbacks, site: blamed });
    return [name, shape.wrap(nets)];
  });
  const io = Object.fromEntries(ports) as Io<P>;
  self.enter(() => {
    definition.body(io);
    for (const finish of self.epilogue) finish();
  });
  return io;
}
