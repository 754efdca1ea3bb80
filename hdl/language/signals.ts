import { currentInstance } from './elaboration/context.ts';
import { declareSignals } from './elaboration/driver.ts';
import { constantOf } from './elaboration/net.ts';
import { DesignError } from './elaboration/site.ts';
import type { Like, Shape, Value } from './values/shape.ts';
import { defaultNets } from './values/struct.ts';

/** A combinational signal. Without a default it must be assigned on every path. */
export function wire<V extends Value>(name: string, shape: Shape<V>, byDefault?: NoInfer<Like<V>>): V {
  const here = currentInstance();
  const fallbacks = byDefault === undefined ? undefined : shape.netsOf(byDefault, () => `\`${here.path}.${name}\``);
  return shape.wrap(declareSignals(here, { kind: 'wire', name, leaves: shape.leaves, fallbacks }));
}

/** A signal that takes its assigned value at the clock edge, and keeps its value when nothing assigns it. */
export function register<V extends Value>(name: string, shape: Shape<V>, reset?: NoInfer<Like<V>>): V {
  const here = currentInstance();
  const role = (): string => `\`${here.path}.${name}\``;
  const fallbacks = reset === undefined ? defaultNets(shape) : shape.netsOf(reset, role);
  if (fallbacks.some((net) => constantOf(net) === undefined)) {
    throw new DesignError(`the reset value of ${role()} must be a constant`);
  }
  return shape.wrap(declareSignals(here, { kind: 'register', name, leaves: shape.leaves, fallbacks }));
}
