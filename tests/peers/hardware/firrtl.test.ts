import { expect, test } from 'vitest';
import { RtlEngine } from '../../../emulator/engines/rtl.ts';
import { STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { SIGNALS } from '../../../hdl/processor/system/signals.ts';
import { assemble } from '../../../host/assembler/assemble.ts';
import { op } from '../../../host/assembler/mnemonics.ts';
import { emit } from '../../../host/index.ts';
import { configure, systemParameters } from '../../../host/options/config.ts';
import { imageOf } from '../../emulator/programs/machines.ts';
import { FirrtlMachine } from '../../hdl/language/emit/firrtl-machine.ts';
import { readCircuit } from '../../hdl/language/emit/firrtl-reader.ts';

test("the chip's FIRRTL gives our outputs in every cycle of a program that misses, multiplies and evicts", async () => {
  const [entry, memory] = [0x1000, 0x4000];
  const options = { stackCache: 256, icache: 128, dcache: 128, missPenalty: 1 };
  const items = [
    ...[op.li(31, 0x2000), op.li(30, 0x3000), op.mulli(3, 31, 12), op.stwu(3, -8, 1)],
    ...[op.addi(4, 1, 1), op.stwt(4, 8, 30), op.lwz(3, -1, 4), op.sc()],
  ];
  const assembly = assemble([{ name: '.text', kind: 'text', address: entry, items }]);
  const image = imageOf(assembly, entry, { stackPointer: STACK_ADDRESS + 256 });
  const ours = new RtlEngine(systemParameters(configure(options), memory), image);
  const { text, ports } = await emit('firrtl', { ...options, memory });
  const theirs = new FirrtlMachine(readCircuit(text));
  theirs.poke('reset', 1n);
  theirs.step();
  theirs.poke('reset', 0n);

  const [inputs, outputs] = ['input', 'output'].map((way) => ports.filter(({ direction }) => direction === way));
  const paths = [...inputs, ...outputs].map(({ path }) => `chip.${path}`);
  ours.bench.record(paths, (row, cycle) => {
    inputs.forEach(({ name }, i) => theirs.poke(name, BigInt(row[i])));
    const seen = outputs.map(({ name }) => Number(theirs.peek(name)));
    expect(seen, `cycle ${cycle}`).toEqual([...row.slice(inputs.length)]);
    theirs.step();
  });
  expect(ours.bench.run(200, SIGNALS.stopped)).toBe(true);
  expect([ours.register(3), ours.counters().entries.eviction]).toEqual([12 * 0x2000, 1]);
});
