import { expect, test } from 'vitest';
import type { Stop } from '../../../../emulator/model/stop.ts';
import { encode } from '../../../../hdl/processor/architecture/encoding.ts';
import { SPECIAL_REGISTERS } from '../../../../hdl/processor/architecture/special-registers.ts';
import { loadAddress, loadConstant, op } from '../../../../host/assembler/mnemonics.ts';
import { label, word, type Item } from '../../../../host/assembler/program.ts';
import { NO_UNITS } from '../../../emulator/programs/machines.ts';
import { BASE, HEAP, HEAP_BYTES, StackProgram, wordsAt } from '../../../emulator/programs/stack-machine.ts';

const END = HEAP + HEAP_BYTES;
const wild = (address: number): Partial<Stop> => ({ reason: 'wild-address', address });
const illegal: Partial<Stop> = { reason: 'illegal-instruction' };

const STOPS: readonly (readonly [Item, Partial<Stop>])[] = [
  [word(0), illegal],
  [word(0xfc21_102a), { reason: 'floating-point' }],
  [op.stwt(3, 0, 4), illegal],
  [op.rfi(), illegal],
  [op.mfspr(3, SPECIAL_REGISTERS.stackBase.number), illegal],
  [op.mtspr(SPECIAL_REGISTERS.tbl.number, 3), illegal],
  [op.tweq(3, 3), { reason: 'trap' }],
  [op.lwz(3, 8, 0), wild(8)],
  [op.stwu(3, 0, 4), wild(END)],
  [op.lwzu(3, 0, 1), wild(BASE)],
  [op.stw(3, -2, 4), wild(END - 2)],
  [op.lhau(3, -1, 4), wild(END - 1)],
  [op.stmw(27, -8, 4), wild(END - 8)],
  [op.lmw(27, -8, 1), wild(BASE - 8)],
  [op.dcbz(0, 4), wild(END)],
];

test('an instruction that stops has changed nothing, and says why and where', () => {
  const engine = new StackProgram().load(
    [
      op.li(3, 77),
      ...loadConstant(4, END),
      ...STOPS.flatMap(([item]) => [item, op.stw(3, 0, 31)]),
      op.li(3, 8),
      op.mtctr(3),
      op.bctr(),
    ],
    { parameters: { units: NO_UNITS } },
  );
  for (const [, expected] of STOPS) {
    expect(engine.run(1000)).toMatchObject(expected);
    expect([1, 3, 4, 27].map((n) => engine.register(n))).toEqual([BASE, 77, END, 0]);
    expect(wordsAt(engine, END - 8, 2)).toEqual([0, 0]);
    engine.finishSystemCall();
  }
  expect(engine.run(1000)).toEqual({ reason: 'wild-fetch', pc: 8, word: 0, address: 8 });
});

test('a lean core stops at what it lacks, and runs the rest in the same cycles', () => {
  const lacks = [op.mullw(3, 3, 3), op.divw(3, 3, 3), op.cntlzw(3, 3), op.mfcr(3), op.mtcrf(255, 3), op.lmw(30, 0, 1)];
  lacks.push(op.lwbrx(3, 0, 31), op.lwarx(3, 0, 31), op.mftb(3, SPECIAL_REGISTERS.tbl.number));
  const kept = [op.li(3, 77), op.rlwinm(3, 3, 4, 0, 31), op.stw(3, 1, 31), op.lwzu(5, 1, 31), op.extsb(6, 5)];
  const [full, lean] = (['full', 'lean'] as const).map((core) =>
    new StackProgram().load([...kept, op.sc(), ...lacks], { parameters: { units: NO_UNITS, core } }),
  );
  for (const engine of [full, lean]) expect(engine.run(1000)).toMatchObject({ reason: 'system-call' });
  expect([lean.time, lean.register(5)]).toEqual([full.time, 77 << 4]);
  // The model has every instruction, so from here the hardware runs alone.
  for (let i = 0; i < lacks.length; i++) {
    lean.hardware.finishSystemCall();
    expect(lean.hardware.run(1000)).toMatchObject(illegal);
  }
});

test('a program can change its own code in the way that PowerPC prescribes', () => {
  const [top, patched] = [label(), label()];
  const engine = new StackProgram().run(
    [
      ...[
        op.li(3, 0),
        op.li(6, 2),
        op.mtctr(6),
        ...loadAddress(4, patched),
        ...loadConstant(5, encode('addi', [3, 3, 10])),
      ],
      ...[top, op.isync(), patched, op.addi(3, 3, 1)],
      ...[op.stw(5, 0, 4), op.dcbst(0, 4), op.sync(), op.icbi(0, 4), op.bdnz(top)],
    ],
    { parameters: { units: NO_UNITS, dataCache: { bytes: 64, lineBytes: 8, ways: 2 } } },
  );
  expect(engine.register(3)).toBe(1 + 10);
});
