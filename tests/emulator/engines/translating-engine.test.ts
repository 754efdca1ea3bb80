import { expect, test } from 'vitest';
import type { Image } from '../../../emulator/engines/engine.ts';
import { IsaEngine } from '../../../emulator/engines/isa.ts';
import { TranslatingEngine } from '../../../emulator/engines/isa/translating-engine.ts';
import { encode } from '../../../hdl/processor/architecture/encoding.ts';
import { ACTIVITIES, LABEL } from '../../../hdl/processor/architecture/traps.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { loadAddress, loadConstant, op } from '../../../host/assembler/mnemonics.ts';
import { label } from '../../../host/assembler/program.ts';
import { lawlessStream, SKIPPING_HANDLERS } from '../programs/lawless-stream.ts';
import { ALL_UNITS, imageOf, machine, NO_UNITS, runToExit } from '../programs/machines.ts';
import { HANDLERS, randomCalls } from '../programs/random-calls.ts';
import { randomStream } from '../programs/random-stream.ts';
import { Random } from '../programs/random.ts';
import { exit, HEAP, StackProgram } from '../programs/stack-machine.ts';

const seeds = Array.from({ length: Number(process.env.SEEDS ?? 2) }, (_, i) => i + 1);

function stateOf({ model, arena, coprocessor, activities, time }: IsaEngine) {
  const { pc, state, reservation, instructions } = model;
  const parts = [state, arena.marks, arena.entries, arena.heapBytes, Object.values(coprocessor?.special ?? {})];
  return { pc, reservation, instructions, time, activity: activities.current, parts: parts.map((part) => part.join()) };
}

/** Runs both up to the first system call, in spans that end anywhere, with labels of every kind. */
function compare(random: Random, parameters: SystemParameters, given: Image): void {
  const labels = given.labels.map(
    () => random.pick([...ACTIVITIES.keys(), LABEL.inherited, LABEL.inherited]) | random.pick([0, 0, LABEL.entry]),
  );
  const plain = new IsaEngine(parameters, { ...given, labels });
  const fast = new TranslatingEngine(parameters, { ...given, labels }, 0);
  const pages = new Set<number>();
  plain.model.onStore = (address) => pages.add(address - (address % 256));
  for (let stop; stop?.reason !== 'system-call';) {
    if (stop) for (const engine of [plain, fast]) engine.finishSystemCall();
    const span = random.pick([1e6, 1e6, random.between(1, 3000)]);
    stop = plain.run(span);
    expect([fast.run(span), stateOf(fast.isa)]).toEqual([stop, stateOf(plain)]);
  }
  const written = ({ memory }: IsaEngine) => [...pages].map((page) => memory.readBytes(page, 256).join());
  expect(written(fast.isa)).toEqual(written(plain));
  expect(fast.isa.arena.slots.some((slot) => slot !== 0)).toBe(true);
}

test.each(seeds)('translated code agrees with the interpreter on random stream %i', (seed) => {
  const { assembly, entry, memorySize } = randomStream({ seed, length: 2000, portable: seed % 2 === 0 });
  const parameters = machine({ units: seed % 4 < 2 ? ALL_UNITS : NO_UNITS, memoryBytes: memorySize });
  compare(new Random(seed), parameters, imageOf(assembly, entry));
});

test.each(seeds)('and on random calls %i, which take every trap', (seed) => {
  const [random, program] = [new Random(seed), new StackProgram()];
  const body = [...randomCalls(program, random, 600), ...exit];
  compare(random, ...program.build(body, { handlers: HANDLERS, heapLimit: HEAP + 600 }));
});

test.each(seeds)('and on lawless instructions %i', (seed) => {
  const random = new Random(seed);
  const has = (): boolean => seed === 1 || random.chance(0.7);
  const units = { stackLimit: has(), tro: has(), forwarding: has(), underflow: true, sequencer: false };
  const body = [...lawlessStream(random, 2000), op.sc()];
  compare(random, ...new StackProgram().build(body, { parameters: { units }, handlers: SKIPPING_HANDLERS }));
});

test('a store into translated code takes effect, whether the program makes it or the host', () => {
  const [program, patched] = [new StackProgram(), label()];
  const patch = [...loadAddress(4, patched), ...loadConstant(5, encode('addi', [3, 0, 2])), op.stw(5, 0, 4)];
  const body = [...patch, patched, op.li(3, 1), op.twi(31, 0, 0), op.addi(3, 3, 10), ...exit];
  const engine = new TranslatingEngine(...program.build(body), 0);
  const stop = engine.run(1000)!;
  const word = Buffer.alloc(4);
  word.writeUInt32BE(encode('addi', [3, 3, 40]) >>> 0);
  engine.memory.writeBytes(stop.pc + 4, word);
  expect(runToExit(engine).status).toBe(42);
});
