import { editDistance } from '../../hdl/errors/edit-distance.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import type { CellId, Netlist, Signal } from '../../hdl/language/netlist/netlist.ts';
import { pathOf } from '../../hdl/language/netlist/paths.ts';

/** Finds signals and memories by their dotted paths from the top component. */
export class Directory {
  readonly #netlist: Netlist;
  readonly #signals: ReadonlyMap<string, Signal>;

  constructor(netlist: Netlist) {
    this.#netlist = netlist;
    this.#signals = new Map(netlist.signals.map((signal) => [pathOf(netlist, signal), signal]));
  }

  signal(path: string): Signal {
    const signal = this.#signals.get(path);
    if (signal) return signal;
    const fields = this.fields(path);
    if (fields.length > 0) throw new UserError(`\`${path}\` is not a single signal; it has ${fields.join(', ')}`);
    throw unknownName('signal', path, [...this.#signals.keys()]);
  }

  /** The cell of a one-bit signal. */
  condition(path: string): CellId {
    const { cell } = this.signal(path);
    const { width } = this.#netlist.cells[cell];
    if (width !== 1) throw new UserError(`\`${path}\` has ${width} bits, but a condition has one`);
    return cell;
  }

  /** The names directly under a struct, group or instance. A signal has none. */
  fields(path: string): string[] {
    if (this.#signals.has(path)) return [];
    const inside = [...this.#signals.keys()].filter((other) => other.startsWith(`${path}.`));
    return [...new Set(inside.map((other) => other.slice(path.length + 1).split('.')[0]))];
  }

  /** An index into the netlist's memories. */
  memory(path: string): number {
    const paths = this.#netlist.memories.map((memory) => pathOf(this.#netlist, memory));
    if (!paths.includes(path)) throw unknownName('memory', path, paths);
    return paths.indexOf(path);
  }
}

function unknownName(kind: string, path: string, known: readonly string[]): UserError {
  // The right name in the wrong scope is as likely as a misspelling.
  const near = known
    .map((name) => ({ name, distance: name.endsWith(`.${path}`) ? 1 : editDistance(path, name) }))
    .filter(({ distance }) => distance <= Math.max(2, path.length / 4))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, 3)
    .map(({ name }) => `\`${name}\``);
  return new UserError(`no ${kind} \`${path}\`${near.length > 0 ? `; did you mean ${near.join(' or ')}?` : ''}`);
}
