import { describe, expect, test } from 'vitest';
import { TAGS } from '../../../../hdl/processor/architecture/objects.ts';
import { SPECIAL_REGISTERS } from '../../../../hdl/processor/architecture/special-registers.ts';
import type { Units } from '../../../../hdl/processor/architecture/units.ts';
import { loadAddress, loadConstant, op } from '../../../../host/assembler/mnemonics.ts';
import { label, type Item } from '../../../../host/assembler/program.ts';
import { ALL_UNITS, NO_UNITS } from '../../../emulator/programs/machines.ts';
import { Scenarios } from '../../../emulator/programs/scenarios.ts';
import { BASE, fill, HEAP, HP, LIMIT, StackProgram } from '../../../emulator/programs/stack-machine.ts';

const { srr0, dar, trapRegister, trapValue } = SPECIAL_REGISTERS;

/** Copies what it is told to r20 to r23, and skips the instruction. */
const handler = [
  ...[srr0, dar, trapRegister, trapValue].map(({ number }, i) => op.mfspr(20 + i, number)),
  ...[op.addi(24, 20, 4), op.mtspr(srr0.number, 24), op.rfi()],
];
const handlers = { eviction: handler, result: handler, forwarding: handler, overflow: handler, underflow: handler };

const PAIR = BASE - 16 + TAGS.pair;
const withPair = [op.addi(1, 1, -16), ...fill(0, [4, 8]), op.addi(7, 1, TAGS.pair)];

describe('without a sequencer', () => {
  const suite = new Scenarios({ parameters: { units: { ...ALL_UNITS, sequencer: false } }, handlers });

  function interrupts(
    cause: string,
    name: string,
    setUp: Item[],
    instruction: Item,
    registers: Record<number, number>,
  ) {
    const place = label();
    const outcome = suite.add(setUp, [place, instruction]);
    test(`${name} is a precise ${cause} interrupt`, () => {
      expect(outcome().traps).toEqual([cause]);
      expect({ ...outcome().r }).toMatchObject({ ...registers, 20: suite.addressOf(place) });
      expect(outcome().lost.trap).toBe(5);
    });
  }

  interrupts('eviction', 'stwt', withPair, op.stwt(7, 8, HP), { 21: HEAP + 8, 22: 7, 23: PAIR });
  interrupts('eviction', 'a misaligned stwt', withPair, op.stwt(7, 2, 1), { 21: BASE - 14, 22: 7, 23: PAIR });
  interrupts('eviction', 'pop', withPair, op.pop(7, 16, 1), { 1: BASE - 16, 21: BASE });
  interrupts('result', 'popr', withPair, op.popr(7, 16, 1), { 1: BASE - 16, 21: BASE, 22: 7 });
  const marked = [...withPair, op.mark(7), op.li(8, 0)];
  interrupts('forwarding', 'a stale base', marked, op.lbzu(8, 3, 7), { 7: PAIR, 8: 0, 22: 7, 23: PAIR });
  interrupts('forwarding', 'a stale base in a store that breaks TRO', marked, op.stwt(7, 3, 7), { 22: 7 });
  interrupts('forwarding', 'a stale rB', marked, op.cmpid(0, 8, 7), { 22: 7, 23: PAIR });
  const low = [
    ...loadConstant(8, LIMIT - 4),
    op.stw(8, 0, HP),
    op.stw(8, 4, HP),
    op.li(0, 5),
    op.li(9, 5),
    op.mr(10, HP),
  ];
  const unchanged = { 0: 5, 1: BASE, 9: 5, 10: HEAP };
  interrupts('overflow', 'stwu', low, op.stwu(9, -516, 1), unchanged);
  interrupts('overflow', 'a misaligned stwu', low, op.stwu(9, -513, 1), unchanged);
  interrupts('overflow', 'a push to below the stack cache', low, op.stwu(9, -4096, 1), unchanged);
  interrupts('overflow', 'the same, misaligned', low, op.stwu(9, -4097, 1), unchanged);
  interrupts('overflow', 'a record form', low, op['mr.'](1, 8), unchanged);
  interrupts('overflow', 'a load into r1', low, op.lwz(1, 0, HP), unchanged);
  interrupts('overflow', 'a load that updates r1', low, op.lwzu(9, -516, 1), unchanged);
  interrupts('overflow', 'a load into r1 with update', low, op.lwzu(1, 4, 10), unchanged);
  interrupts('overflow', 'a string that reaches r1', low, op.lswi(0, 10, 7), unchanged);
  interrupts('underflow', 'a return at the base', [], op.blr(), { 1: BASE });

  const next = label();
  const allowed = suite.add(
    [...loadAddress(0, next), op.mtlr(0)],
    [op.cmpw(0, 0), op.bnelr(), op.blrl(), next, op.stwu(0, -512, 1), op.stw(1, 0, HP), op.lwz(1, 0, HP)],
  );
  test('r1 may equal the limit, and a call or an untaken return may be made at the base', () => {
    expect([allowed().traps, allowed().r[1]]).toEqual([[], LIMIT]);
  });
});

test.each<[keyof Units, number[]]>([
  ['stackLimit', [0, 1, 0]],
  ['underflow', [0, 0, 1]],
  ['tro', [1, 0, 0]],
])('a machine with only the %s unit takes only its traps', (unit, expected) => {
  const back = label();
  const store = unit === 'tro' ? op.stwt : op.stw;
  const body = [...withPair, store(7, 0, HP), op.addi(1, 1, -800), ...loadConstant(0, BASE), op.mr(1, 0)];
  const engine = new StackProgram().run([...body, ...loadAddress(0, back), op.mtlr(0), op.blr(), back], {
    parameters: { units: { ...NO_UNITS, [unit]: true } },
    handlers,
  });
  const { eviction, overflow, underflow } = engine.counters().entries;
  expect([eviction, overflow, underflow]).toEqual(expected);
});
