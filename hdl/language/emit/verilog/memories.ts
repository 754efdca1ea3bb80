import type { WritePort } from '../../netlist/netlist.ts';
import { indent, paragraphs } from '../lines.ts';
import { literal, range } from './constants.ts';
import { bitRange, type Expressions } from './expressions.ts';
import { govern } from './statements.ts';

export function declareMemory(logic: Expressions, memory: number): string {
  const { identifier, width, depth } = logic.module.memories.get(memory)!;
  return `reg ${range(width)}${identifier} [0:${depth - 1}];`;
}

/** A memory's contents at power-on, and its write ports. They share a block, so that the last write wins. */
export function memoryBlocks(logic: Expressions, memory: number): string[] {
  const { namespace, memories } = logic.module;
  const { identifier, width, depth, contents, writes } = memories.get(memory)!;
  const given = contents.slice(0, contents.findLastIndex((element) => element !== 0n) + 1);
  const initial = given.map((element, i) => `${identifier}[${i}] = ${literal(width, element)};`);
  const declarations: string[] = [];
  if (given.length < depth) {
    const i = namespace.claim(`_${identifier}_i`);
    declarations.push(`integer ${i};`);
    initial.push(
      `for (${i} = ${given.length}; ${i} < ${depth}; ${i} = ${i} + 1) ${identifier}[${i}] = ${literal(width, 0n)};`,
    );
  }
  const ports = writes.flatMap((port) => writePort(logic, memory, port));
  return paragraphs([
    [...declarations, 'initial begin', ...indent(initial), 'end'],
    ports.length > 0 ? govern('always @(posedge clock)', ports) : [],
  ]);
}

function writePort(logic: Expressions, memory: number, { enable, address, data, mask }: WritePort): string[] {
  const { cells } = logic.module;
  const { element, guard } = logic.element(memory, address);
  const always = cells[enable].op === 'const' && cells[enable].value === 1n;
  const head = `if (${['!reset', !always && logic.value(enable), guard].filter(Boolean).join(' && ')})`;
  if (mask === undefined) return govern(head, [`${element} <= ${logic.value(data)};`]);
  const lanes = cells[mask].width;
  const size = cells[data].width / lanes;
  return govern(
    head,
    Array.from({ length: lanes }, (_, lane) => {
      const target = element + (lanes > 1 ? bitRange(lane * size, size) : '');
      return `if (${logic.bits(mask, lane, 1)}) ${target} <= ${logic.bits(data, lane * size, size)};`;
    }),
  );
}
