/** Measures a flat module of FPGA cells, as Yosys's `write_json` gives it. */
import { UserError } from '../../hdl/errors/user-error.ts';
import type { Area, CellKind, Family } from './families.ts';

/** A net's number, or a constant such as `"0"`. */
export type Net = number | string;

interface MappedCell {
  readonly type: string;
  readonly port_directions: Readonly<Record<string, string>>;
  readonly connections: Readonly<Record<string, readonly Net[]>>;
}

export interface MappedModule {
  readonly cells: Readonly<Record<string, MappedCell>>;
  readonly netnames: Readonly<Record<string, { readonly bits: readonly Net[] }>>;
}

function kindOf({ type }: MappedCell, family: Family): CellKind {
  const name = Object.keys(family.cells).find((start) => type.startsWith(start));
  if (name === undefined) throw new UserError(`Yosys has used a cell, ${type}, whose size Flophouse does not know`);
  return family.cells[name];
}

export function areaOf(module: MappedModule, family: Family): Area {
  const kinds = Object.values(module.cells).map((cell) => kindOf(cell, family));
  const total = (part: keyof Area): number => kinds.reduce((sum, kind) => sum + (kind[part] ?? 0), 0);
  return {
    luts: total('luts'),
    flipFlops: total('flipFlops'),
    ramBlocks: total('ramBlocks'),
    multipliers: total('multipliers'),
  };
}

export interface Path {
  readonly levels: number;
  readonly nets: readonly Net[];
}

/** The path with the most levels of logic between registers, RAM blocks and ports, of all or of those that pass `via`. */
export function deepestPath(module: MappedModule, family: Family, via?: Net): Path {
  const drivers = new Map<Net, { levels: number; inputs: Net[] }>();
  for (const cell of Object.values(module.cells)) {
    const { levels, through = /./ } = kindOf(cell, family);
    if (levels === undefined) continue;
    const ports = Object.entries(cell.connections);
    const isOutput = (port: string): boolean => cell.port_directions[port] === 'output';
    const inputs = ports.flatMap(([port, nets]) => (!isOutput(port) && through.test(port) ? nets : []));
    for (const [port, nets] of ports) if (isOutput(port)) for (const net of nets) drivers.set(net, { levels, inputs });
  }

  const paths = new Map<Net, Path>();
  let atSource = 0;
  const deepestOf = (nets: readonly Net[]): Path =>
    nets.map(pathTo).reduce((most, path) => (path.levels > most.levels ? path : most));
  function pathTo(net: Net): Path {
    if (!paths.has(net)) {
      const driver = drivers.get(net);
      const { levels, nets } = driver ? deepestOf(driver.inputs) : { levels: atSource, nets: [] };
      paths.set(net, { levels: levels + (driver?.levels ?? 0), nets: [...nets, net] });
    }
    return paths.get(net)!;
  }
  if (via !== undefined) {
    const before = pathTo(via);
    paths.clear();
    paths.set(via, before);
    atSource = -Infinity;
  }
  return deepestOf([...drivers.keys(), via ?? '0']);
}

/**
 * The source's signals along a path. Most nets have lost their names to optimisation. One that passes through ports has
 * many, and that of the innermost instance is the likeliest to say where it is made.
 */
export function signalsAlong(module: MappedModule, nets: readonly Net[]): string[] {
  const named = Object.entries(module.netnames)
    .filter(([name]) => !/\$|(^|\.)_/.test(name))
    .sort(([a], [b]) => b.split('.').length - a.split('.').length);
  return [...new Set(nets.flatMap((net) => named.find(([, { bits }]) => bits.includes(net))?.[0] ?? []))];
}
