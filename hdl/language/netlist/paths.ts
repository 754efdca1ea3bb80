import type { Netlist, ScopeId } from './netlist.ts';

/** The dotted path of a signal or memory from the top component, which is not itself named: `core.decode.pc`. */
export function pathOf(netlist: Netlist, item: { readonly name: string; readonly scope: ScopeId }): string {
  const { name, parent } = netlist.scopes[item.scope];
  return parent === undefined ? item.name : pathOf(netlist, { name: `${name}.${item.name}`, scope: parent });
}

/** As a message names an instance: by its path, or for the top component by its name. */
export function instanceName(netlist: Netlist, scope: ScopeId): string {
  const { name, parent } = netlist.scopes[scope];
  return parent === undefined ? name : pathOf(netlist, { name, scope: parent });
}
