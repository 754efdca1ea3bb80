import { expect, test, vi } from 'vitest';
import type { Image } from '../../../emulator/engines/engine.ts';
import { IsaEngine } from '../../../emulator/engines/isa.ts';
import { TranslatingEngine } from '../../../emulator/engines/isa/translating-engine.ts';
import { encode } from '../../../hdl/processor/architecture/encoding.ts';
import { EXPECTATIONS, STACK_FRAME } from '../../../hdl/processor/architecture/frames.ts';
import { MEMORY_MAP, STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { header, TAGS, TYPES } from '../../../hdl/processor/architecture/objects.ts';
import { ACTIVITIES, LABEL } from '../../../hdl/processor/architecture/traps.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { loadAddress, loadConstant, op } from '../../../host/assembler/mnemonics.ts';
import { label } from '../../../host/assembler/program.ts';
import { configure, systemParameters } from '../../../host/options/config.ts';
import { build } from '../../../host/program/compile-source.ts';
import { layOutProgram } from '../../../host/program/image.ts';
import { executableProgram } from '../../../host/program/program.ts';
import { lawlessStream, SKIPPING_HANDLERS } from '../programs/lawless-stream.ts';
import { ALL_UNITS, imageOf, machine, NO_UNITS, runToExit } from '../programs/machines.ts';
import { HANDLERS, randomCalls } from '../programs/random-calls.ts';
import { randomStream } from '../programs/random-stream.ts';
import { Random } from '../programs/random.ts';
import { exit, fill, HEAP, HEAP_BYTES, HP, StackProgram } from '../programs/stack-machine.ts';

const seeds = Array.from({ length: Number(process.env.SEEDS ?? 2) }, (_, i) => i + 1);

/** A sequencer and a copier, with handlers that end the run. */
const COPYING = [ALL_UNITS, { ...ALL_UNITS, sequencer: false, copier: true }].map((units) => ({
  parameters: { units },
  handlers: { collect: [op.sc()], scan: [op.sc()], result: [op.sc()] },
}));

function stateOf({ model, arena, coprocessor, activities, time }: IsaEngine) {
  const { pc, state, reservation, instructions } = model;
  const parts = [state, arena.marks, arena.entries, arena.heapBytes, Object.values(coprocessor?.special ?? {})];
  return { pc, reservation, instructions, time, activity: activities.current, parts: parts.map((part) => part.join()) };
}

/**
 * Runs both up to the first system call, or to a stop that `ends` the run, in spans that end anywhere, with labels of
 * every kind. Gives the interpreter.
 */
function compare(random: Random, parameters: SystemParameters, given: Image, { hot = 0, ends = 'system-call' } = {}) {
  const labels = given.labels.map(
    () => random.pick([...ACTIVITIES.keys(), LABEL.inherited, LABEL.inherited]) | random.pick([0, 0, LABEL.entry]),
  );
  const plain = new IsaEngine(parameters, { ...given, labels });
  const fast = new TranslatingEngine(parameters, { ...given, labels }, hot);
  const pages = new Set<number>();
  plain.model.onStore = (address) => pages.add(address - (address % 256));
  const interpreted = vi.spyOn(fast.isa, 'step');
  for (let stop; !['system-call', ends].includes(stop?.reason);) {
    if (stop) for (const engine of [plain, fast]) engine.finishSystemCall();
    const span = plain.time === 0 ? random.between(2000, 5000) : random.pick([1e6, 1e6, random.between(1, 3000)]);
    stop = plain.run(span);
    expect([fast.run(span), stateOf(fast.isa)]).toEqual([stop, stateOf(plain)]);
  }
  const written = ({ memory }: IsaEngine) => [...pages].map((page) => memory.readBytes(page, 256).join());
  expect(written(fast.isa)).toEqual(written(plain));
  expect(interpreted.mock.calls.length).toBeLessThan(0.8 * plain.time);
  return plain;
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

test.each(seeds)('and where only what has run is translated, on random calls %i', (seed) => {
  const [random, program] = [new Random(seed), new StackProgram()];
  const body = [...randomCalls(program, random, 600), ...exit];
  compare(random, ...program.build(body, { handlers: HANDLERS, heapLimit: HEAP + 600 }), { hot: 300 });
});

test.each([
  ['a misaligned heap', [op.addi(HP, HP, 2)]],
  ['a heap that runs off the end of memory', loadConstant(HP, HEAP + HEAP_BYTES - 40)],
  ['a heap in the stack', loadConstant(HP, STACK_ADDRESS)],
  ['a heap beside translated code', loadConstant(HP, MEMORY_MAP.text + 2048)],
  ['a wild return address', [op.li(0, -4), op.stw(0, 0, 1)]],
  ['an object larger than the stack', fill(16, [header(TYPES.vector, 4096)])],
])('and on routines that meet %s', (_, damage) => {
  const [program, callee] = [new StackProgram(), label()];
  const vector = [...fill(16, [header(TYPES.vector, 8), 4, 8]), op.addi(3, 1, 16 + TAGS.vector), op.stw(3, 4, 1)];
  const body = [
    ...[op.mflr(0), op.stwu(0, -32, 1), ...vector, op.stw(3, 8, 1), ...damage],
    ...[op.bl(callee), program.frame({ bytes: 32, live: [0, 1] }), op.sc()],
    ...[callee, op.capture(), op.blr()],
  ];
  for (const setting of COPYING) compare(new Random(1), ...program.build(body, setting), { ends: 'wild-address' });
});

test.each(Object.keys(EXPECTATIONS))(
  'and on a result that passes a kept frame to a caller that expects %s',
  (expectation) => {
    const [program, keeping, making] = [new StackProgram(), label(), label()];
    const body = [
      ...[op.mflr(0), op.stwu(0, -16, 1), op.bl(keeping), program.frame({ bytes: 16, live: [], expectation })],
      ...[op.sc(), op.sc(), keeping, op.mflr(0), op.mr(9, 1), op.stwu(0, -24, 1), op.stw(9, STACK_FRAME.link, 1)],
      ...[op.bl(making), program.frame({ bytes: 0, live: [], transparent: true })],
      ...[making, op.stwu(0, -16, 1), ...fill(8, [4, 8]), op.addi(3, 1, 8 + TAGS.pair), op.popr(3, 16, 1), op.sc()],
    ];
    for (const setting of COPYING) {
      const { traps } = compare(new Random(1), ...program.build(body, setting));
      expect(traps).toBe(1);
    }
  },
);

test('and on Scheme with the copier, which leaves some of its work to software', async () => {
  const text = `
    (define (descend n k)
      (if (= n 0) (k '()) (cons (* n 9999999) (call/cc (lambda (j) (descend (- n 1) j))))))
    (define (count n) (if (= n 0) '() (cons n (count (- n 1)))))
    (exit (+ (length (call/cc (lambda (k) (descend 60 k)))) (length (count 140))))`;
  const given = { handlers: 'hardwired', heap: 1 << 14, stackCache: 1024 };
  const { elf } = await build({ file: 'test.scm', text }, given);
  const { image, memoryBytes } = layOutProgram(executableProgram('test', elf), 0, []);
  const { model } = compare(new Random(1), systemParameters(configure(given), memoryBytes), image, { hot: 1000 });
  expect(model.registers[3]).toBe(200);
});

test.each(seeds)('and on lawless instructions %i', (seed) => {
  const random = new Random(seed);
  const has = (): boolean => seed === 1 || random.chance(0.7);
  const units = {
    stackLimit: has(),
    tro: has(),
    forwarding: has(),
    underflow: true,
    sequencer: false,
    heapLimit: has(),
  };
  const handlers = { ...SKIPPING_HANDLERS, heap: SKIPPING_HANDLERS.eviction };
  const body = [...lawlessStream(random, 2000), op.sc()];
  compare(random, ...new StackProgram().build(body, { parameters: { units }, handlers }));
});

test('a store into translated code takes effect, whether the program makes it or the host', () => {
  const [program, patched] = [new StackProgram(), label()];
  const patch = [...loadAddress(4, patched), ...loadConstant(5, encode('addi', [3, 0, 2])), op.stw(5, 0, 4)];
  const body = [...patch, patched, op.li(3, 1), op.twi(31, 0, 0), op.addi(3, 3, 10), ...exit];
  const engine = new TranslatingEngine(...program.build(body), 0);
  const stop = engine.run(10_000)!;
  const word = Buffer.alloc(4);
  word.writeUInt32BE(encode('addi', [3, 3, 40]) >>> 0);
  engine.memory.writeBytes(stop.pc + 4, word);
  expect(runToExit(engine).status).toBe(42);
});
