import type { Netlist, ScopeId } from '../netlist/netlist.ts';
import { pathOf } from '../netlist/paths.ts';
import { Layout } from './layout.ts';
import { type Contents, type Dialect, Module } from './module.ts';
import { Namespace } from './namespace.ts';

/** Where a signal or memory of the design is in the emitted text. */
export interface Place {
  readonly module: string;
  /** The names of the instances that lead to it from the top module. */
  readonly instances: readonly string[];
  readonly name: string;
}

/** A port of the top module other than `clock` and `reset`. */
export interface EmittedPort {
  /** As the test bench knows it: `request.address`. */
  readonly path: string;
  /** As the text has it: `request_address`. */
  readonly name: string;
  readonly direction: 'input' | 'output';
  readonly width: number;
}

/** A design as text in another language, with what a driver needs to find its way in it. */
export interface EmittedDesign {
  readonly text: string;
  /** The name of the top module. */
  readonly top: string;
  /** The top module has the inputs `clock` and `reset`, as it does even if it holds no state. */
  readonly isClocked: boolean;
  readonly ports: readonly EmittedPort[];
  /** Each signal and memory, by its path in the test bench. */
  readonly places: ReadonlyMap<string, Place>;
}

export interface Hierarchy extends Omit<EmittedDesign, 'text'> {
  /** Each module follows those that it instantiates, so the top is last. */
  readonly modules: readonly { readonly name: string; readonly lines: readonly string[] }[];
}

/** Prints every instance. Instances of one component that come out the same share a module. */
export function printHierarchy(source: Netlist, dialect: Dialect): Hierarchy {
  const layout = new Layout(source);
  const { netlist } = layout;
  const contents = contentsOf(layout);
  const namespace = new Namespace(dialect.reserved);
  const top = namespace.claim(netlist.scopes[0].component);
  const printed = new Map<string, { name: string; lines: string[] }>();

  function print(scope: ScopeId): Module {
    const { component } = netlist.scopes[scope];
    const module = new Module(layout, dialect, scope, contents[scope], contents[scope].children.map(print));
    const lines = dialect.print(module);
    const key = [scope === 0, component, ...lines].join('\n');
    if (!printed.has(key)) printed.set(key, { name: scope === 0 ? top : namespace.claim(component), lines });
    module.name = printed.get(key)!.name;
    return module;
  }

  const places = new Map<string, Place>();
  function locate(module: Module, instances: readonly string[]): void {
    const named = contents[module.scope].signals.map((item) => ({ ...item, identifier: module.names.get(item.cell)! }));
    for (const item of [...named, ...module.memories.values()]) {
      places.set(pathOf(netlist, item), { module: module.name, instances, name: item.identifier });
    }
    for (const instance of module.instances) locate(instance.module, [...instances, instance.name]);
  }

  const root = print(0);
  locate(root, []);
  const ports = root.ports.map(({ name, kind, cell }) => ({
    path: name,
    name: root.names.get(cell)!,
    direction: kind as EmittedPort['direction'],
    width: netlist.cells[cell].width,
  }));
  return { top, isClocked: root.isClocked, ports, places, modules: [...printed.values()] };
}

function contentsOf(layout: Layout): Contents[] {
  const { scopes, cells, signals, registers, memories, assertions, covers, prints } = layout.netlist;
  const contents = scopes.map((): Contents => ({
    signals: [],
    registers: [],
    memories: [],
    assertions: [],
    covers: [],
    prints: [],
    computed: [],
    children: [],
  }));
  for (const signal of signals) contents[signal.scope].signals.push(signal);
  for (const register of registers) contents[cells[register.cell].scope].registers.push(register);
  for (const [index, { scope }] of memories.entries()) contents[scope].memories.push(index);
  for (const assertion of assertions) contents[assertion.scope].assertions.push(assertion);
  for (const cover of covers) contents[cover.scope].covers.push(cover);
  for (const each of prints) contents[each.scope].prints.push(each);
  for (const [id, { parent }] of scopes.entries()) if (parent !== undefined) contents[parent].children.push(id);
  for (const [id, { op }] of cells.entries()) {
    if (layout.isNamed(id) && op !== 'input' && op !== 'register') contents[layout.homeOf(id)!].computed.push(id);
  }
  return contents;
}
