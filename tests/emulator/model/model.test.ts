import { expect, test } from 'vitest';
import { Memory } from '../../../emulator/process/memory.ts';
import type { Coprocessor } from '../../../emulator/model/coprocessor.ts';
import { Model } from '../../../emulator/model/model.ts';
import { describeStop } from '../../../emulator/model/stop.ts';
import { decode } from '../../../hdl/processor/architecture/decoding.ts';
import { ROWS } from '../../../hdl/processor/architecture/encoding.ts';
import { op } from '../../../host/assembler/mnemonics.ts';
import { label, word, type Item } from '../../../host/assembler/program.ts';
import { MEMORY_SIZE, modelOf, ORIGIN, runOnModel } from '../programs/on-model.ts';
import { randomStream } from '../programs/random-stream.ts';

test('run stops at its limit, and a driver carries on after a system call', () => {
  const top = label();
  const model = modelOf([op.sc(), top, op.addi(3, 3, 1), op.b(top)]);
  expect(model.run(10)).toMatchObject({ reason: 'system-call', pc: ORIGIN });
  model.retire();
  expect(model.run(10)).toBeUndefined();
  expect([model.instructions, model.registers[3]]).toEqual([11, 5]);
});

test.each<[Item, string]>([
  [op.tweqi(0, 0), 'trap instruction `tweqi r0,0` at 0x00001000'],
  [word(0), 'illegal instruction 0x00000000 at 0x00001000'],
  [op.mtspr(268, 3), 'illegal instruction'],
  [op.mfspr(3, 26), 'illegal instruction'],
  [op.mftb(3, 8), 'illegal instruction'],
  [word(0xfc22182a), 'floating-point instruction 0xfc22182a at 0x00001000'],
  [op.lwz(3, 0xffc, 0), 'wild address 0x00000ffc in `lwz r3,4092(0)` at 0x00001000'],
  [op.lbz(3, -1, 0), 'wild address 0xffffffff'],
  [op.stwu(4, 5, 4), 'wild address 0x0001fffd'],
  [op.lwzu(3, 8, 4), 'wild address 0x00020000'],
  [op.stmw(4, 0, 4), 'wild address 0x0001fff8'],
  [op.lmw(29, 0, 4), 'wild address 0x0001fff8'],
])('a fault changes nothing, and says what and where (%#)', (item, message) => {
  const model = modelOf([item]);
  model.registers.set([7, MEMORY_SIZE - 8], 3);
  const before = model.state.slice();
  expect(describeStop(model.step()!)).toContain(message);
  expect([model.state, model.pc, model.instructions]).toEqual([before, ORIGIN, 0]);
  expect([...model.memory.words.subarray(-2)]).toEqual([0, 0]);
});

test('a wild jump completes, and the fetch after it stops', () => {
  const model = modelOf([op.bla(-4)]);
  expect(model.run(5)).toEqual({ reason: 'wild-fetch', pc: 0xffff_fffc, address: 0xffff_fffc, word: 0 });
  expect(model.lr).toBe(ORIGIN + 4);
});

test('an undefined quotient is zero, with overflow', () => {
  for (const [dividend, divisor] of [
    [5, 0],
    [0x8000_0000, -1],
  ]) {
    const model = modelOf([op['divwo.'](3, 3, 4)]);
    model.registers.set([dividend, divisor], 3);
    model.step();
    expect([model.registers[3], model.xer, model.cr]).toEqual([0, 0xc000_0000, 0x3000_0000]);
  }
});

test('a step reports what it wrote', () => {
  const model = modelOf([op.sthu(3, 3, 4), op.li(5, 1)]);
  model.registers.set([0x1234_5678, 0x2000], 3);
  const effects = (): number[] => [model.written, model.storeSize, model.storeValue];
  model.step();
  expect([model.storeAddress, ...effects()]).toEqual([0x2003, 1 << 4, 2, 0x5678]);
  model.step();
  expect(effects()).toEqual([1 << 5, 0, 0]);
});

test('the time base has 64 bits', () => {
  const model = modelOf([op.mftb(3, 269), op.mftb(4, 268)]);
  model.instructions = 3 * 2 ** 32;
  model.run(2);
  expect([...model.registers.subarray(3, 5)]).toEqual([3, 1]);
});

test.each([
  op.stwu(1, -16, 1),
  op['addco.'](1, 4, 4),
  op['srawi.'](1, 4, 1),
  op.lwzu(3, 4, 1),
  op.lwzu(1, 4, 4),
  op.lswi(30, 4, 20),
  op.lwarx(1, 0, 4),
])('a coprocessor that refuses a write to r1 finds nothing done by $spelling', (item) => {
  const refuser: Partial<Coprocessor> = {
    intercept: (_, execute) => execute,
    watchStackPointer: (cpu) => cpu.stop('coprocessor'),
  };
  const model = modelOf([item], refuser as Coprocessor);
  model.registers.fill(0x2000);
  const before = model.state.slice();
  expect(model.step()?.reason).toBe('coprocessor');
  expect([model.state, model.reservation, model.memory.read32(0x1ff0)]).toEqual([before, undefined, 0]);
});

test('a random stream holds every standard row, and its output depends on its seed alone', () => {
  const { bytes } = randomStream({ seed: 0, length: 2000 }).assembly.sections[2];
  const view = Buffer.from(bytes);
  const used = new Set(Array.from({ length: bytes.length / 4 }, (_, i) => decode(view.readUInt32BE(4 * i))?.row));
  expect(ROWS.filter((row) => row.owner === 'standard' && !used.has(row))).toEqual([]);
  const [first, again, other] = [1, 1, 2].map((seed) => {
    const stream = randomStream({ seed });
    return runOnModel(stream.elf, stream).stdout.toString('hex');
  });
  expect(again).toBe(first);
  expect(other).not.toBe(first);
});

test('a stream that is not portable traps, and still runs to its end', () => {
  const { assembly, entry, memorySize } = randomStream({ seed: 3, portable: false, omit: ['sc'] });
  const model = new Model(Memory.ofSize(memorySize));
  model.memory.load(assembly.sections, 'stream');
  model.pc = entry;
  let traps = 0;
  for (; model.run(100_000)?.reason === 'trap'; model.retire()) traps++;
  expect(traps).toBeGreaterThan(0);
  expect(model.step()?.reason).toBe('system-call');
});
