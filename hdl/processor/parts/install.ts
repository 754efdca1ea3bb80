/** Builds a part in its place, once its ports are seen to fit. */
import { describeThrown } from '../../errors/user-error.ts';
import { instance, UserError, type Component, type Connections, type Io, type Ports } from '../../language/index.ts';
import type { UInt } from '../../language/index.ts';
import { isPort, type PortTree } from '../../language/ports.ts';
import { count } from './counters.ts';
import type { SystemParameters } from './parameters.ts';
import { PartError, partsIn, pathOf, settingsOf, type Part } from './part.ts';

/** The part that fills the place of `standard` in this machine. */
export function chosen(machine: SystemParameters, standard: Part): Part {
  return partsIn(machine, standard.place).at(0) ?? standard;
}

export function designOf(part: Part, machine: SystemParameters): Component {
  const design = blaming(part, () => part.hardware(settingsOf(part, machine), machine));
  if (typeof design?.body !== 'function') throw new PartError(part, 'its `hardware` must return a component');
  return design;
}

/** `seam` has the ports of the part's place. */
export function install<Seam extends Ports>(
  machine: SystemParameters,
  part: Part,
  seam: Seam,
  connections: NoInfer<Connections<Seam>> = {},
): Io<Seam> {
  const design = designOf(part, machine);
  checkPorts(part, design.ports, seam);
  const name = pathOf(part, machine).split('.').at(-1)!;
  const io = blaming(part, () => instance(name, design as Component<Seam>, connections));
  for (const counter of part.counters ?? []) count(machine, counter, io[counter] as unknown as UInt);
  return io;
}

/** A slip in a user's JavaScript is bad input, and not a fault of ours. */
function blaming<T>(part: Part, build: () => T): T {
  try {
    return build();
  } catch (error) {
    if (part.file === undefined || error instanceof UserError) throw error;
    throw new PartError(part, describeThrown(error, part.file));
  }
}

function checkPorts(part: Part, ports: Ports, seam: Ports): void {
  const { place, counters = [] } = part;
  const refuse = (fault: string): never => {
    throw new PartError(part, fault);
  };
  for (const [name, wanted] of Object.entries(seam)) {
    const port = ports[name] ?? refuse(`it lacks the port \`${name}\`, which every ${place} has`);
    if (describe(port) !== describe(wanted)) {
      refuse(`its port \`${name}\` is ${describe(port)}, and must be ${describe(wanted)}`);
    }
  }
  for (const name of counters) {
    const port = ports[name];
    if (!isPort(port) || port.direction !== 'output' || !/^uint\(([12]?\d|3[012])\)$/.test(port.shape.name)) {
      refuse(`its counter \`${name}\` needs an output of that name, unsigned and at most 32 bits wide`);
    }
  }
  const extra = Object.keys(ports).find((name) => !Object.hasOwn(seam, name) && !counters.includes(name));
  if (extra) refuse(`its port \`${extra}\` is neither one of a ${place}'s nor listed in its \`counters\``);
}

function describe(port: PortTree): string {
  return isPort(port) ? `an ${port.direction} of ${port.shape.name}` : 'a group';
}
