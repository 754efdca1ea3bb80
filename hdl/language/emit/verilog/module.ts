import type { CellId, Register } from '../../netlist/netlist.ts';
import { registerChoice, wireChoice } from '../choices.ts';
import { indent, paragraphs } from '../lines.ts';
import type { Instance, Module } from '../module.ts';
import { formatText, range } from './constants.ts';
import { Expressions } from './expressions.ts';
import { declareMemory, memoryBlocks } from './memories.ts';
import { assignment, govern, ifElse } from './statements.ts';

/** The lines between `module Name (` and `endmodule`. */
export function printModule(module: Module): string[] {
  const logic = new Expressions(module);
  const { layout, cells, names, ports, registers, instances, driven, isClocked } = module;
  const declare = (id: CellId): string =>
    `${cells[id].op === 'register' || (layout.statements.has(id) && layout.homeOf(id) === module.scope) ? 'reg' : 'wire'} ${range(cells[id].width)}${names.get(id)}`;

  const portCells = new Set(ports.map(({ cell }) => cell));
  const results = instances.flatMap((child) => child.module.ports.filter(({ kind }) => kind === 'output'));
  const wires = [...results.map(({ cell }) => cell), ...driven.filter((id) => !portCells.has(id))];
  const memories = [...module.memories.keys()];
  const state = [
    ...registers.map((register) => `${declare(register.cell)} = ${initialValue(logic, register)};`),
    ...memories.map((memory) => declareMemory(logic, memory)),
  ];
  const body = [
    state,
    wires.map((id) => `${declare(id)};`),
    ...combinational(logic),
    ...instances.map((instance) => instantiate(logic, instance)),
    ...registers.map((register) => update(logic, register)),
    ...memories.map((memory) => memoryBlocks(logic, memory)),
  ];
  const header = [
    ...(isClocked ? ['input wire clock', 'input wire reset'] : []),
    ...ports.map(({ kind, cell }) => `${kind} ${declare(cell)}`),
  ];
  const checks = assertions(logic);
  return [...list(header), ');', ...indent(paragraphs([logic.constants.declarations, ...body, checks]))];
}

function list(items: readonly string[]): string[] {
  return indent(items.map((item, i) => (i < items.length - 1 ? `${item},` : item)));
}

function initialValue(logic: Expressions, { cell, initial }: Register): string {
  return logic.constants.print(logic.module.cells[cell].width, initial, logic.enumerationOf(cell));
}

/** Each signal has a statement of its own, so that no tool sees a loop where the design has none. */
function combinational(logic: Expressions): string[][] {
  const { module } = logic;
  const groups: string[][] = [[]];
  for (const id of module.driven) {
    if (module.layout.statements.has(id)) {
      groups.push(govern('always @*', assignment(logic, id, '=', wireChoice(module, id))), []);
    } else {
      groups[groups.length - 1].push(`assign ${logic.value(id)} = ${logic.logic(id)};`);
    }
  }
  return groups;
}

function instantiate(logic: Expressions, { name, module }: Instance): string[] {
  const connections = [
    ...(module.isClocked ? ['.clock(clock)', '.reset(reset)'] : []),
    ...module.ports.map(({ cell }) => `.${module.names.get(cell)}(${logic.value(cell, logic.enumerationOf(cell))})`),
  ];
  return [`${module.name} ${name} (`, ...list(connections), ');'];
}

/** A read port's register holds during reset, as a RAM block's does. */
function update(logic: Expressions, register: Register): string[] {
  const next = assignment(logic, register.cell, '<=', registerChoice(logic.module, register));
  const reset = [`${logic.value(register.cell)} <= ${initialValue(logic, register)};`];
  return govern('always @(posedge clock)', register.resets ? ifElse('reset', reset, next) : ifElse('!reset', next, []));
}

/** Yosys defines `FORMAL` when it reads a design for proof, and `SYNTHESIS` otherwise. */
function assertions(logic: Expressions): string[] {
  const { assertions } = logic.module;
  if (assertions.length === 0) return [];
  const proofs = assertions.map(({ violated }) => `always @* if (!reset) assert (${logic.negation(violated)});`);
  const checks = assertions.flatMap(({ violated, location, message }) => [
    `always @(posedge clock) if (!reset) if (${logic.value(violated)})`,
    `  $fatal(1, "${formatText(location)}: assertion failed in %m: ${formatText(message)}");`,
  ]);
  return ['`ifdef FORMAL', ...proofs, '`elsif SYNTHESIS', '`else', ...checks, '`endif'];
}
