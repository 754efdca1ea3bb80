import { expect, test } from 'vitest';
import { LockstepEngine } from '../../../../emulator/engines/lockstep.ts';
import { TestBench } from '../../../../emulator/simulator/index.ts';
import { CYCLE_KINDS } from '../../../../hdl/processor/architecture/cycles.ts';
import { MEMORY_MAP } from '../../../../hdl/processor/architecture/memory-map.ts';
import { TAGS } from '../../../../hdl/processor/architecture/objects.ts';
import { ACTIVITIES, LABEL, TRAP_CAUSES } from '../../../../hdl/processor/architecture/traps.ts';
import { elaborate } from '../../../../hdl/language/index.ts';
import { board } from '../../../../hdl/processor/system/board.ts';
import type { SystemParameters } from '../../../../hdl/processor/parts/parameters.ts';
import { MEMORIES, SIGNALS } from '../../../../hdl/processor/system/signals.ts';
import { assemble } from '../../../../host/assembler/assemble.ts';
import { op } from '../../../../host/assembler/mnemonics.ts';
import { standardMicrocode } from '../../../../microcode/index.ts';
import { ALL_UNITS, cyclesOf, imageOf, machine, runToExit } from '../../../emulator/programs/machines.ts';
import { BASE, exit, fill, HEAP, HP, StackProgram } from '../../../emulator/programs/stack-machine.ts';

test('every path in the table of signals is in the design', () => {
  const benchOf = (units: SystemParameters['units']) =>
    new TestBench(elaborate(board(machine({ units, guarded: true }), standardMicrocode())), { engine: 'plain' });
  const pathsIn = (table: object): string[] =>
    Object.values(table).flatMap((entry) => (typeof entry === 'string' ? [entry] : pathsIn(entry)));
  const { copier, ...others } = SIGNALS;
  for (const [bench, table] of [
    [benchOf(ALL_UNITS), others],
    [benchOf({ ...ALL_UNITS, sequencer: false, copier: true }), copier],
  ] as const) {
    for (const path of pathsIn(table)) expect(bench.peek(path), path).toBeTypeOf('number');
  }
});

test('the trap signals give the cause, the instruction, the value and the address', () => {
  const program = new StackProgram();
  const place = program.live();
  const engine = program.load([
    op.addi(1, 1, -8),
    ...fill(0, [4, 8]),
    op.addi(7, 1, TAGS.pair),
    place,
    op.stwt(7, -8, HP),
    ...exit,
  ]);
  const { valid, cause, pc, register, value, address } = SIGNALS.trap;
  const rows: number[][] = [];
  engine.bench.record([cause, pc, register, value, address], (row) => rows.push([...row]), valid);
  runToExit(engine);
  expect(rows).toEqual([
    [TRAP_CAUSES.indexOf('eviction'), program.addressOf(place), 7, BASE - 8 + TAGS.pair, HEAP - 8],
  ]);
});

test('the monitor charges cycles and heap growth by label, and its counters pass 2^32', () => {
  const [check, collection] = [ACTIVITIES.indexOf('check'), ACTIVITIES.indexOf('collection')];
  const code = [
    [op.addi(HP, HP, 8), 0],
    [op.divw(3, 3, 3), check],
    [op.addi(HP, HP, 400), collection | LABEL.entry],
    [op.addi(HP, HP, -16), LABEL.inherited],
    ...exit.map((item) => [item, 0] as const),
  ] as const;
  const assembly = assemble([
    { name: '.text', kind: 'text', address: MEMORY_MAP.text, items: code.map(([item]) => item) },
  ]);
  const image = imageOf(assembly, MEMORY_MAP.text, { labels: Uint8Array.from(code, ([, label]) => label) });
  const engine = new LockstepEngine(machine({ memoryBytes: MEMORY_MAP.heap }), image);
  const preset = 2 ** 32 - 1;
  engine.bench.memory(MEMORIES.cycles).write(CYCLE_KINDS.indexOf('execute'), preset);
  runToExit(engine);
  const counters = engine.counters();
  expect(counters).toMatchObject({
    instructions: preset + code.length,
    cycles: { program: { execute: preset + 3, multicycle: 33 }, check: { execute: 1 }, collection: { execute: 2 } },
    entries: { collection: 1, check: 0 },
    heapBytes: { program: 8, collection: -16 },
  });
  expect(counters.heapBytes).toEqual(engine.isa.counters().heapBytes);
  expect(cyclesOf(counters)).toBe(preset + engine.time);
});

test.each<[Partial<SystemParameters>, string]>([
  [
    { dataCache: { bytes: 96, lineBytes: 16, ways: 2 } },
    'the data cache is 96 bytes; it must be a power of two from 32',
  ],
  [{ dataCache: { bytes: 4096, lineBytes: 512, ways: 2 } }, "the data cache's line is 512 bytes"],
  [{ instructionCache: { bytes: 4096, lineBytes: 16, ways: 3 } }, 'the instruction cache has 3 ways'],
  [{ stackCacheBytes: 100 }, 'the stack cache is 100 bytes'],
  [{ missPenalty: -1 }, 'the miss penalty is -1'],
  [{ memoryBytes: 5000 }, 'memory is 5000 bytes'],
  [{ units: ALL_UNITS }, 'a chip with a sequencer needs microcode'],
])('refuses %j', (changes, message) => {
  expect(() => board(machine(changes))).toThrow(message);
});
