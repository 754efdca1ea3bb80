import type { Cell, CellId, Netlist } from '../netlist/netlist.ts';
import type { Decision, Design } from './context.ts';
import type { Driver } from './driver.ts';
import { constantOf, type Net } from './net.ts';
import { DesignError, type Site } from './site.ts';

const IN_PROGRESS = -1;

/** Numbers a finished design's nets in dependency order, and refuses a combinational loop. */
export function flatten(design: Design): Netlist {
  const cells: Cell[] = [];
  const ids = new Map<Net, CellId>();

  // The walk keeps its own stack, because a chain of logic can be longer than JavaScript's.
  function idOf(root: Net): CellId {
    const path = ids.has(root) ? [] : [root];
    /** For each net on the path, how many of its arguments have their numbers. */
    const done = [0];
    while (path.length > 0) {
      const net = path[path.length - 1];
      ids.set(net, IN_PROGRESS);
      const next = net.args.at(done[path.length - 1]++);
      if (next) {
        if (ids.get(next) === IN_PROGRESS) throw loopError(path.slice(path.indexOf(next)));
        if (!ids.has(next)) done[path.push(next) - 1] = 0;
        continue;
      }
      const args = net.args.map((arg) => ids.get(arg)!);
      const cell = Object.assign({ width: net.width, args, scope: net.instance?.id ?? 0 }, net.operation);
      ids.set(net, cells.push(cell) - 1);
      path.pop();
    }
    return ids.get(root)!;
  }

  return {
    scopes: design.instances.map(({ name, component, parent }) => ({ name, component, parent: parent?.id })),
    cells,
    signals: design.drivers.map(({ net, declaration: { name, kind, instance, leaf } }) => ({
      name,
      scope: instance.id,
      kind,
      cell: idOf(net),
      signed: leaf.signed,
      enumeration: leaf.enumeration,
    })),
    registers: design.drivers
      .filter((driver) => driver.declaration.kind === 'register')
      .map(({ net, next, declaration: { fallback, sealed } }) => ({
        cell: idOf(net),
        next: idOf(next!),
        initial: constantOf(fallback!)!,
        resets: !sealed,
      })),
    memories: design.memories.map(({ instance, writes, ...memory }) => ({
      ...memory,
      scope: instance.id,
      writes: writes.map(({ enable, address, data, mask }) => ({
        enable: idOf(enable),
        address: idOf(address),
        data: idOf(data),
        mask: mask && idOf(mask),
      })),
    })),
    assertions: design.assertions.map(({ kind, violated, instance, message, site }) => ({
      kind,
      violated: idOf(violated),
      scope: instance.id,
      message,
      location: String(site),
    })),
    covers: design.covers.map(({ hit, instance, message, site }) => ({
      hit: idOf(hit),
      scope: instance.id,
      message,
      location: String(site),
    })),
    prints: design.prints.map(({ enable, instance, parts }) => ({
      enable: idOf(enable),
      scope: instance.id,
      parts: parts.map((part) => {
        if (typeof part === 'string') return part;
        const { net, ...format } = part;
        return { ...format, cell: idOf(net) };
      }),
    })),
  };
}

/** In `loop`, each net is an argument of the one before, and the first is an argument of the last. */
function loopError(loop: readonly Net[]): DesignError {
  const signals = [...loop.keys()].filter((i) => loop[i].driver);
  const twice = loop.concat(loop);
  const hops = signals.map((start, i) => {
    const end = signals[i + 1] ?? signals[0] + loop.length;
    const from = twice[start].driver!;
    return { from, to: twice[end].driver!, site: siteOfHop(from, new Set(twice.slice(start + 1, end + 1))) };
  });
  const lines = hops.map(({ from, to, site }) => `\n  ${site}: \`${from.path}\` depends on \`${to.path}\``);
  return new DesignError(`combinational loop; break it with a register${lines.join('')}`, hops[0].site);
}

/** The assignment, or the condition around one, that makes a signal depend on one of `nets`. */
function siteOfHop(driver: Driver, nets: ReadonlySet<Net>): Site {
  const asked = new Set<Decision>();
  for (const { value, block, site } of driver.assignments) {
    if (nets.has(value)) return site;
    for (let step = block.within; step && !asked.has(step.decision); step = step.parent.within) {
      const tested = step.decision.siteOf(nets);
      if (tested) return tested;
      asked.add(step.decision);
    }
  }
  return driver.declaration.site;
}
