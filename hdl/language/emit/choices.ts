import type { CellId, Pattern, Register } from '../netlist/netlist.ts';
import type { Module } from './module.ts';

/** How a signal gets its value, as the `when`s and `switchOn`s of the source gave it. */
export type Choice =
  | { readonly kind: 'hold' }
  | { readonly kind: 'value'; readonly cell: CellId }
  | { readonly kind: 'if'; readonly condition: CellId; readonly then: Choice; readonly otherwise: Choice }
  | { readonly kind: 'switch'; readonly selector: CellId; readonly cases: readonly Case[]; readonly otherwise: Choice };

export interface Case {
  readonly patterns: readonly Pattern[];
  readonly body: Choice;
}

/** The choice that drives a named cell which the layout writes as statements. */
export function wireChoice(module: Module, id: CellId): Choice {
  const cell = module.cells[id];
  return cell.op === 'wire' ? armChoice(module, cell.args[0]) : expand(module, id);
}

/** The choice of a register's next value. */
export function registerChoice(module: Module, { cell, next }: Register): Choice {
  return armChoice(module, next, cell);
}

function armChoice(module: Module, id: CellId, register?: CellId): Choice {
  if (id === register) return { kind: 'hold' };
  return module.layout.isNamed(id) ? { kind: 'value', cell: id } : expand(module, id, register);
}

function expand(module: Module, id: CellId, register?: CellId): Choice {
  const cell = module.cells[id];
  if (cell.op !== 'mux' && cell.op !== 'switch') return { kind: 'value', cell: id };
  const [selector, ...rest] = cell.args;
  const arms = rest.map((arm) => armChoice(module, arm, register));
  if (cell.op === 'mux') return { kind: 'if', condition: selector, then: arms[0], otherwise: arms[1] };
  const cases = cell.cases.map((patterns, i) => ({ patterns, body: arms[i] }));
  return { kind: 'switch', selector, cases, otherwise: arms[cases.length] };
}
