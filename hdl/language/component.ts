import type { Netlist } from './netlist/netlist.ts';
import { currentInstance, Design, Instance } from './elaboration/context.ts';
import { declareSignals } from './elaboration/driver.ts';
import { flatten } from './elaboration/flatten.ts';
import { DesignError, Site } from './elaboration/site.ts';
import { warningsOf } from './elaboration/warnings.ts';
import { type Connections, type Io, isGroup, isPort, mapPorts, type Ports } from './ports.ts';
import { assignValue, isValue, NETS, type Value } from './values/shape.ts';

export interface Component<P extends Ports = Ports> {
  readonly name: string;
  readonly ports: P;
  body(io: Io<P>): void;
}

export interface ElaborateOptions {
  /** Hears of what is legal but probably a mistake. The default writes each message to standard error. */
  readonly warn?: (message: string) => void;
}

type Group = Record<string, unknown>;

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
  const groups = [{ ports: definition.ports, values: io, given: connections, prefix: '' }] as {
    ports: Group;
    values: Group;
    given: Group;
    prefix: string;
  }[];
  for (const { ports, values, given, prefix } of groups) {
    for (const [key, value] of Object.entries(given)) {
      const port = Object.hasOwn(ports, key) ? ports[key] : undefined;
      if (!port || (isPort(port) && port.direction !== 'input')) {
        const remedy = port && prefix ? '; join groups that run both ways with `connect`' : '';
        throw new DesignError(`${definition.name} has no input \`${prefix}${key}\`${remedy}`);
      }
      if (value === undefined) continue;
      if (isPort(port)) assignValue(values[key] as Value, value);
      else if (isGroup(value)) {
        groups.push({
          ports: port as Group,
          values: values[key] as Group,
          given: value as Group,
          prefix: `${prefix}${key}.`,
        });
      } else
        throw new DesignError(`\`${prefix}${key}\` of ${definition.name} is a group of ports; give an object or array`);
    }
  }
  return io;
}

/** Runs a component's body and those of all its instances, checks the result and returns it as a netlist. */
export function elaborate<P extends Ports>(top: Component<P>, options: ElaborateOptions = {}): Netlist {
  const { warn = console.warn } = options;
  const design = new Design();
  build(new Instance(design, top.name, top.name), top);
  const netlist = flatten(design);
  for (const warning of warningsOf(design)) warn(warning);
  return netlist;
}

function build<P extends Ports>(self: Instance, definition: Component<P>, placed?: Site): Io<P> {
  const io = mapPorts(definition.ports, ({ direction, shape, fallbacks, site }, path) => {
    // An input that nothing drives is the fault of whoever placed the instance.
    const blamed = direction === 'input' ? (placed ?? site) : site;
    const name = path.join('.');
    for (let depth = 1; depth < path.length; depth++) self.reserve(path.slice(0, depth).join('.'));
    return shape.wrap(declareSignals(self, { kind: direction, name, leaves: shape.leaves, fallbacks, site: blamed }));
  }) as Io<P>;
  self.enter(() => {
    definition.body(watched(io) as Io<P>);
    for (const finish of self.epilogue) finish();
  });
  return io;
}

/** A copy of the ports that notes where the body first mentions each one-bit input, for `warningsOf`. */
function watched(ports: object): object {
  const copy = Array.isArray(ports) ? [] : {};
  for (const [key, inner] of Object.entries(ports)) {
    const value = isValue(inner) ? inner : watched(inner);
    const driver = isValue(value) ? value[NETS][0]?.driver : undefined;
    const { kind, leaf } = driver?.declaration ?? {};
    const get = (): unknown => {
      driver!.mentioned ??= new Site();
      return value;
    };
    const isCondition = kind === 'input' && leaf!.width === 1 && leaf!.field === '';
    Object.defineProperty(copy, key, isCondition ? { enumerable: true, get } : { enumerable: true, value });
  }
  return copy;
}
