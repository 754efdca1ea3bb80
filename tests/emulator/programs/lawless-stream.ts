/** Instructions with no rules at all, on addresses at the edges of things, so that traps and stops crowd each other. */
import { encode, OPCODES, ROWS } from '../../../hdl/processor/architecture/encoding.ts';
import type { Field } from '../../../hdl/processor/architecture/fields.ts';
import { STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { SPECIAL_REGISTERS } from '../../../hdl/processor/architecture/special-registers.ts';
import { loadAddress, loadConstant, op } from '../../../host/assembler/mnemonics.ts';
import { label, word, type Item } from '../../../host/assembler/program.ts';
import type { Random } from './random.ts';
import { BASE, HEAP, HEAP_BYTES, LIMIT } from './stack-machine.ts';

const { srr0, dar, trapRegister, trapValue, xer, ctr, stackLimit } = SPECIAL_REGISTERS;
const REGISTERS = [0, 1, 1, 2, 3, 31];
const EDGES = [BASE, BASE, LIMIT, LIMIT, LIMIT, STACK_ADDRESS, HEAP + HEAP_BYTES, HEAP, 0];

/** Reads all that it is told, and skips the instruction. */
const handler = [
  ...[dar, trapRegister, trapValue, srr0].map(({ number }) => op.mfspr(20, number)),
  ...[op.addi(20, 20, 4), op.mtspr(srr0.number, 20), op.rfi()],
];
export const SKIPPING_HANDLERS = {
  eviction: handler,
  result: handler,
  forwarding: handler,
  overflow: handler,
  underflow: handler,
};

export function lawlessStream(random: Random, length: number): Item[] {
  const straight = ROWS.filter(({ mnemonic }) => !/^(b|sc$|rfi$|mftb$|udi$|div)/.test(mnemonic));
  const accesses = straight.filter(({ mnemonic }) => /^(l|st)/.test(mnemonic));
  const coprocessors = straight.filter(({ owner }) => owner === 'coprocessor');

  function operand(field: Field): number {
    if (field.kind === 'register' || field.kind === 'base') return random.pick(REGISTERS);
    if (field.kind === 'displacement') return random.between(-12, 12) & (field.inWords ? ~3 : random.pick([~0, ~3]));
    return field.kind === 'special-register' ? random.pick([xer, ctr, dar, stackLimit]).number : random.operand(field);
  }

  function instruction(): Item {
    const row = random.pick(random.pick([straight, accesses, coprocessors]));
    const { spelling } = random.pick(Object.values(OPCODES).filter((opcode) => opcode.row === row));
    // The assembler would refuse the invalid forms, which the model and the hardware also agree on.
    return word(encode(spelling, row.operands.map(operand)));
  }

  return Array.from({ length }, (): Item[] => {
    const [register, next] = [random.pick(REGISTERS), label()];
    const edge = (random.pick(EDGES) + random.pick([0, random.between(-16, 16)])) >>> 0;
    if (random.chance(0.4)) return [...loadConstant(20, edge), op.mr(register, 20)];
    if (random.chance(0.03)) return [...loadConstant(20, LIMIT), op.mtspr(stackLimit.number, 20)];
    if (random.chance(0.1))
      return [op.bc(random.pick([4, 5, 12, 13]), random.between(0, 3), next), instruction(), next];
    if (random.chance(0.05)) return [...loadAddress(20, next), op.mtlr(20), random.pick([op.blr, op.beqlr])(), next];
    return [instruction()];
  }).flat();
}
