import type { Assertion, Cell, CellId, Cover, Memory, Print, Register, ScopeId, Signal } from '../netlist/netlist.ts';
import type { Layout } from './layout.ts';
import { Namespace } from './namespace.ts';

/** What sets one language's modules apart from the other's. */
export interface Dialect {
  readonly reserved: ReadonlySet<string>;
  /** Whether an instance's outputs can be read as `instance.port`, with no wire between. */
  readonly readsOutputs: boolean;
  /** The lines of a module that follow its name. */
  print(module: Module): string[];
}

/** What the netlist has in one scope. */
export interface Contents {
  readonly signals: Signal[];
  readonly registers: Register[];
  /** Indices into the netlist's memories. */
  readonly memories: number[];
  readonly assertions: Assertion[];
  readonly covers: Cover[];
  readonly prints: Print[];
  /** The named cells that the scope computes, inputs of its instances included, in dependency order. */
  readonly computed: CellId[];
  readonly children: ScopeId[];
}

export interface Instance {
  readonly name: string;
  readonly module: Module;
}

/** One instance of a component, with an identifier for everything in it. */
export class Module {
  readonly layout: Layout;
  readonly cells: readonly Cell[];
  readonly scope: ScopeId;
  readonly ports: readonly Signal[];
  readonly registers: readonly Register[];
  readonly assertions: readonly Assertion[];
  readonly covers: readonly Cover[];
  readonly prints: readonly Print[];
  readonly instances: readonly Instance[];
  /** By index into the netlist's memories. */
  readonly memories: ReadonlyMap<number, Memory & { readonly identifier: string }>;
  /** The named cells that the module's logic drives, in dependency order. */
  readonly driven: readonly CellId[];
  /** Whether it has the ports `clock` and `reset`. The top always does, and so does all that holds state. */
  readonly isClocked: boolean;
  /** The identifier of each named cell, and of each port of an instance that the module reads. */
  readonly names = new Map<CellId, string>();
  readonly namespace: Namespace;
  /** Set once the text is known, because instances with equal text share a name. */
  name = '';

  constructor(layout: Layout, dialect: Dialect, scope: ScopeId, contents: Contents, children: readonly Module[]) {
    const { netlist } = layout;
    const { signals, registers, assertions, covers, prints, computed } = contents;
    const memories = contents.memories.map((index) => netlist.memories[index]);
    const isPort = ({ kind }: Signal): boolean => kind === 'input' || kind === 'output';
    this.layout = layout;
    this.cells = netlist.cells;
    this.scope = scope;
    this.ports = signals.filter(isPort);
    this.registers = registers;
    this.assertions = assertions;
    this.covers = covers;
    this.prints = prints;
    this.driven = computed.filter((id) => this.cells[id].scope === scope || layout.wiredInputs.has(id));
    this.isClocked =
      scope === 0 ||
      registers.length + assertions.length + covers.length + prints.length > 0 ||
      memories.some(({ writes }) => writes.length > 0) ||
      children.some((child) => child.isClocked);

    // Ports choose first, so that a module's interface does not depend on its insides. Invented names choose last.
    this.namespace = new Namespace(dialect.reserved);
    this.namespace.claimAll(['clock', 'reset']);
    // Verilator puts the top's ports and the top module in one scope.
    if (scope === 0) this.namespace.claim(netlist.scopes[0].component);
    this.#claim(this.ports);
    const inner = signals.filter((signal) => !isPort(signal));
    const items = [...inner, ...memories, ...children.map((child) => netlist.scopes[child.scope])];
    const identifiers = this.namespace.claimAll(items.map(({ name }) => name)).values();
    for (const { cell } of inner) this.names.set(cell, identifiers.next().value!);
    this.memories = new Map(
      contents.memories.map((index, i) => [index, { ...memories[i], identifier: identifiers.next().value! }]),
    );
    this.instances = children.map((module) => ({ name: identifiers.next().value!, module }));

    for (const { name, module } of this.instances) {
      for (const { kind, cell } of module.ports) {
        const port = `${name}.${module.names.get(cell)}`;
        if (kind === 'output') this.names.set(cell, dialect.readsOutputs ? port : this.namespace.claim(port));
        else if (layout.wiredInputs.has(cell)) this.names.set(cell, this.namespace.claim(port));
      }
    }
    for (const id of computed) {
      if (layout.temporaries.has(id)) this.names.set(id, this.namespace.claim(`_${this.cells[id].op}`));
    }
  }

  #claim(signals: readonly Signal[]): void {
    const identifiers = this.namespace.claimAll(signals.map(({ name }) => name));
    signals.forEach(({ cell }, i) => this.names.set(cell, identifiers[i]));
  }
}
