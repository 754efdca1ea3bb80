import type { Netlist, ScopeId } from './netlist.ts';

/** The dotted path of a signal or memory from the top component, which is not itself named: `core.decode.pc`. */
export function pathOf(netlist: Netlist, item: { readonly name: string; readonly scope: ScopeId }): string {
  const { name, parent } = netlist.scopes[item.scope];
  return parent === undefined ? item.name : pathOf(netlist, { name: `${name}.${item.name}`, scope: parent });
}
