import { expect, test } from 'vitest';
import { IsaEngine } from '../../../emulator/engines/isa.ts';
import { TranslatingEngine } from '../../../emulator/engines/isa/translating-engine.ts';
import { LockstepEngine } from '../../../emulator/engines/lockstep.ts';
import { RtlEngine } from '../../../emulator/engines/rtl.ts';
import { SPECIAL_REGISTERS } from '../../../hdl/processor/architecture/special-registers.ts';
import { MEMORIES, STATE } from '../../../hdl/processor/system/signals.ts';
import { op } from '../../../host/assembler/mnemonics.ts';
import { lawlessStream, SKIPPING_HANDLERS } from '../programs/lawless-stream.ts';
import { ALL_UNITS, runToExit } from '../programs/machines.ts';
import { HANDLERS, randomCalls } from '../programs/random-calls.ts';
import { Random } from '../programs/random.ts';
import { exit, HEAP, StackProgram } from '../programs/stack-machine.ts';
import { modulesCompiledBy } from '../simulator/modules-compiled.ts';

function calls() {
  const program = new StackProgram();
  const body = [...randomCalls(program, new Random(2), 60), ...exit];
  return program.build(body, { handlers: HANDLERS, heapLimit: HEAP + 600 });
}

/** Every number in a record of records. */
function numbersIn(value: unknown): number[] {
  return typeof value === 'number' ? [value] : Object.values(value ?? {}).flatMap(numbersIn);
}

test('the hardware takes over from the model in the middle of a program, and their counters add up', () => {
  const [parameters, image] = calls();
  const [whole, first] = [new IsaEngine(parameters, image), new IsaEngine(parameters, image)];
  runToExit(whole);
  do first.step();
  while (first.time < whole.time / 3 || !first.arena.marks.includes(1));
  const rest = new LockstepEngine(parameters, first.imageNow());
  expect(rest.bench.memory(STATE.marks).words.join()).toBe(first.arena.marks.join());
  runToExit(rest);
  const { instructions, entries, heapBytes } = rest.counters();
  const [before, after] = [first.counters(), { instructions, entries, heapBytes }].map(numbersIn);
  expect(before.map((count, i) => count + after[i])).toEqual(numbersIn(whole.counters()));
});

test('and with it all the special registers, those of an interrupt too', () => {
  const { dar, trapRegister, trapValue, srr0, stackLimit, stackBase, xer, lr, ctr } = SPECIAL_REGISTERS;
  const specials = [dar, trapRegister, trapValue, srr0, stackLimit, stackBase, xer, lr, ctr];
  const reading = specials.map(({ number }, i) => op.mfspr(4 + i, number));
  const body = [...lawlessStream(new Random(1), 500), op.sc(), ...reading, op.mfcr(3), ...exit];
  const setting = { parameters: { units: { ...ALL_UNITS, sequencer: false } }, handlers: SKIPPING_HANDLERS };
  const [parameters, image] = new StackProgram().build(body, setting);
  const first = new IsaEngine(parameters, image);
  for (let stop; stop?.reason !== 'system-call'; first.finishSystemCall()) stop = first.run(Infinity);
  const rest = new RtlEngine(parameters, first.imageNow());
  const [hardware, model] = [rest, first].map((engine) => {
    engine.run(1000);
    return Array.from({ length: 32 }, (_, n) => engine.register(n));
  });
  expect(hardware).toEqual(model);
  expect(first.coprocessor!.special.trapValue).not.toBe(0);
});

test('the processor takes the same cycles once its code is specialised to its modes', () => {
  const general = new RtlEngine(...calls());
  const sampling = { interval: 53, window: 128 };
  const special = new RtlEngine(...calls(), { sampling });
  runToExit(general);
  expect(modulesCompiledBy(() => runToExit(special))).toBeGreaterThan(2);
  expect(special.counters()).toEqual(general.counters());

  const later = new RtlEngine(...calls(), { sampling });
  expect(
    modulesCompiledBy(() => runToExit(later)),
    'a later run inherits the modes',
  ).toBe(0);
  expect(later.counters()).toEqual(general.counters());
});

const NEAR = 2 ** 32 - 3;

test("the hardware's counters and time base pass 2^32", () => {
  const machine = calls();
  const [plain, preset] = [new RtlEngine(...machine), new RtlEngine(...machine)];
  for (const path of [MEMORIES.cycles, MEMORIES.entries, MEMORIES.heapBytes]) {
    const { words } = preset.bench.memory(path);
    for (let i = 0; i < words.length; i += 2) words[i] = NEAR;
  }
  preset.bench.poke(STATE.timeBase, NEAR);
  preset.bench.cycle = NEAR;
  const start = numbersIn(preset.counters());
  for (const engine of [plain, preset]) runToExit(engine, 2 ** 33);
  expect(numbersIn(preset.counters())).toEqual(numbersIn(plain.counters()).map((count, i) => count + start[i]));
  const { cycles, entries, heapBytes } = preset.counters();
  expect(Math.min(cycles!.program.execute, entries.eviction, heapBytes.eviction)).toBeGreaterThan(2 ** 32);
  expect([preset.time, Number(preset.bench.peekBits(STATE.timeBase))]).toEqual([NEAR + plain.time, NEAR + plain.time]);
});

test("and so do the model's", () => {
  const [plain, preset] = [new IsaEngine(...calls()), new TranslatingEngine(...calls(), 0)];
  const { model, arena } = preset.isa;
  model.instructions = NEAR;
  for (const counters of [arena.entries, arena.heapBytes]) counters.fill(NEAR);
  for (const engine of [plain, preset]) runToExit(engine, 2 ** 33);
  expect(numbersIn(preset.counters())).toEqual(numbersIn(plain.counters()).map((count) => count + NEAR));
});
