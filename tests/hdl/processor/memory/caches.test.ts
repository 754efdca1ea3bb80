import { expect, test } from 'vitest';
import type { LockstepEngine } from '../../../../emulator/engines/lockstep.ts';
import type { SystemParameters } from '../../../../hdl/processor/parts/parameters.ts';
import { SIGNALS } from '../../../../hdl/processor/system/signals.ts';
import { op } from '../../../../host/assembler/mnemonics.ts';
import { align, type Item } from '../../../../host/assembler/program.ts';
import { cyclesOf, NO_UNITS } from '../../../emulator/programs/machines.ts';
import { BASE, HEAP, HP, StackProgram, wordsAt } from '../../../emulator/programs/stack-machine.ts';

/** Two sets of two lines of four words, so addresses 32 apart compete. */
const small = { dataCache: { bytes: 64, lineBytes: 16, ways: 2 }, missPenalty: 10, units: NO_UNITS };

/** A machine that stops after each part. */
function loaded(parts: readonly Item[][], parameters: Partial<SystemParameters> = {}): LockstepEngine {
  const body = parts.flatMap((part) => [...part, op.sc()]);
  return new StackProgram().load(body, { parameters: { ...small, ...parameters } });
}

function next(engine: LockstepEngine): number {
  const before = cyclesOf(engine.counters(), 'dataCache');
  expect(engine.run(10_000)?.reason).toBe('system-call');
  engine.finishSystemCall();
  return cyclesOf(engine.counters(), 'dataCache') - before;
}

const load = (offset: number): Item => op.lwz(3, offset, HP);

function expectStalls(steps: readonly [Item[], number][], parameters?: Partial<SystemParameters>): void {
  // One line holds all the code, so no fetch competes for the bus.
  const instructionCache = { bytes: 512, lineBytes: 256, ways: 1 };
  const engine = loaded([[align(256)], ...steps.map(([items]) => items)], { ...parameters, instructionCache });
  next(engine);
  expect(steps.map(() => next(engine))).toEqual(steps.map(([, cycles]) => cycles));
}

test('a miss costs a cycle, the penalty and the line; a dirty victim costs the last two again', () => {
  const [fill, writeBack] = [1 + 10 + 4, 10 + 4];
  const steps: [Item[], number][] = [
    [[load(0)], fill],
    [[load(12), op.stw(3, 4, HP)], 0],
    [[load(32)], fill],
    // The line at 32 is now the less recently used, and it is clean.
    [[load(0), load(64)], fill],
    [[load(32)], writeBack + fill],
    [[op.stw(3, -4, 1), op.lwz(3, -512, 1)], 0],
  ];
  expectStalls(steps);
});

test('dcbz claims its lines without a fetch', () => {
  const clear = (offset: number): Item[] => [op.addi(4, HP, offset), op.dcbz(0, 4)];
  // The block is two lines. The third block finds both victims dirty.
  expectStalls([
    [clear(0), 2 * 2],
    [[load(20)], 0],
    [clear(32), 2 * 2],
    [clear(64), 2 * (2 + 10 + 4)],
  ]);
});

test('an overlapped miss ends with its word, and a dirty victim waits in the buffer', () => {
  const firstWord = 1 + 10 + 1;
  expectStalls(
    [
      [[load(8)], firstWord],
      [[op.stw(3, 4, HP)], 0],
      // The line wraps round, and a load that follows finds its word just in time.
      [[load(44), load(32)], firstWord],
      [[load(64)], firstWord],
      [[op.stw(3, 96, HP)], 1 + 10 + 4],
    ],
    { dataCacheMisses: 'overlapped' },
  );
});

test('under write-validate a store that misses fetches nothing, until a word that is absent is wanted', () => {
  const store = (offset: number): Item => op.stw(3, offset, HP);
  expectStalls(
    [
      [[store(0), store(4), load(0)], 1],
      [[store(32)], 1],
      // The victim is copied to the buffer.
      [[store(64)], 1 + 4],
      [[load(68)], 1 + 10 + 1],
      [[op.stb(3, 16, HP)], 1 + 10 + 4],
    ],
    { dataCacheMisses: 'overlapped', writeMiss: 'validate' },
  );
});

test("the host's view of memory is coherent, and takes no cycle", () => {
  const engine = loaded([
    [op.li(3, 5), op.stw(3, 0, HP), load(16)],
    [op.lwz(4, 4, HP), op.lwz(5, 16, HP), load(32), load(64)],
  ]);
  next(engine);
  const { time } = engine;
  engine.memory.writeBytes(HEAP + 7, Uint8Array.of(6, 0, 0, 0, 7, 0, 0, 0, 0, 0, 0, 0, 8));
  expect([wordsAt(engine, HEAP, 5), engine.time]).toEqual([[5, 6, 7, 0, 8], time]);
  next(engine);
  expect([engine.register(4), engine.register(5), wordsAt(engine, HEAP, 3)]).toEqual([6, 8, [5, 6, 7]]);
});

test('through the data cache, the lines of popped frames are dropped and those of live ones written back', () => {
  const frames = [op.li(3, 5), op.stwu(3, -16, 1), op.stwu(3, -16, 1), op.stwu(3, -16, 1), op.addi(1, 1, 32)];
  const engine = loaded([[...frames, ...[0, 16, 32, 48].map(load), op.lwz(4, 0, 1)]], { stackMemory: 'cache' });
  const written: number[] = [];
  const { valid, write, address } = SIGNALS.bus;
  engine.bench.record([write, address], ([writes, at]) => writes && written.push(at - (at % 16)), valid);
  next(engine);
  expect([new Set(written), engine.register(4)]).toEqual([new Set([BASE - 16]), 5]);
});
