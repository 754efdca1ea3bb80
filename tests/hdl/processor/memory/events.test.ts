import { expect, test } from 'vitest';
import { RtlEngine } from '../../../../emulator/engines/rtl.ts';
import { Command } from '../../../../hdl/processor/memory/ports.ts';
import type { CacheParameters } from '../../../../hdl/processor/parts/parameters.ts';
import { PLACES } from '../../../../hdl/processor/parts/part.ts';
import { SIGNALS } from '../../../../hdl/processor/system/signals.ts';
import { op } from '../../../../host/assembler/mnemonics.ts';
import { label } from '../../../../host/assembler/program.ts';
import { imageOf, machine, runToExit, TUNED } from '../../../emulator/programs/machines.ts';
import { randomStream } from '../../../emulator/programs/random-stream.ts';
import { executable, exit, runCaptured, spin } from '../../../host/run/executables.ts';
import { runScheme } from '../../../host/scheme/run-scheme.ts';

/**
 * A textbook write-back cache with true LRU, which the hardware's replacement is for one way or two. If it `validates`,
 * a store of a whole word fetches nothing, and each line knows which words it has.
 */
function cacheModel({ bytes, lineBytes, ways }: CacheParameters, validates = false) {
  type Line = { number: number; dirty: boolean; only?: Set<number> };
  const sets = Array.from({ length: bytes / lineBytes / ways }, () => [] as Line[]);
  const counts = { accesses: 0, misses: 0, fills: 0, writeBacks: 0 };
  function access(address: number, stores = false, whole = false) {
    const [number, word] = [Math.floor(address / lineBytes), address >>> 2];
    const set = sets[number % sets.length];
    const at = set.findIndex((line) => line.number === number);
    const line = at < 0 ? { number, dirty: false, only: new Set<number>() } : set.splice(at, 1)[0];
    if (stores && whole && validates) line.only?.add(word);
    const fills = line.only?.has(word) === false;
    if (fills) line.only = undefined;
    counts.accesses++;
    counts.fills += Number(fills);
    counts.misses += Number(at < 0 || fills);
    if (set.length === ways && set.shift()!.dirty) counts.writeBacks++;
    set.push({ ...line, dirty: stores || line.dirty });
  }
  return { counts, access };
}

test.each([
  { cache: { bytes: 256, lineBytes: 16, ways: 2 }, parts: {} },
  { cache: { bytes: 128, lineBytes: 32, ways: 1 }, parts: {} },
  { cache: { bytes: 256, lineBytes: 16, ways: 2 }, parts: TUNED },
])('events agree with a model that is fed the same addresses: %j', ({ cache, parts }) => {
  const { assembly, entry, memorySize } = randomStream({
    seed: 5,
    length: 1500,
    omit: ['dcbf', 'dcbst', 'icbi', 'dcbz'],
  });
  const parameters = machine({
    ...parts,
    dataCache: cache,
    instructionCache: { ...cache, ways: 1 },
    memoryBytes: memorySize,
  });
  const engine = new RtlEngine(parameters, imageOf(assembly, entry));
  const [data, code] = [cacheModel(cache, parts === TUNED), cacheModel({ ...cache, ways: 1 })];
  const { dataCache, instructionCache } = PLACES;

  const onAccess = ([command, address, lanes]: Uint32Array) => {
    const name = Command.decode(command);
    if (name === 'load' || name === 'store') data.access(address, name === 'store', lanes === 15);
  };
  engine.bench.record(
    ['command', 'address', 'lanes'].map((field) => `${dataCache}.access.${field}`),
    onAccess,
    `${dataCache}.ready`,
  );
  // Fetch also asks for words that a branch or a stop then discards.
  const asks = { all: [`${instructionCache}.wanted`, { not: `${instructionCache}.filling` }] };
  engine.bench.record([`${instructionCache}.address`], ([address]) => code.access(address), asks);
  let delivered = 0;
  engine.bench.record([SIGNALS.stages.fetch.pc], () => delivered++, {
    all: [SIGNALS.stages.fetch.valid, SIGNALS.ready.decode],
  });

  runToExit(engine);
  const { accesses, misses, fills, writeBacks } = data.counts;
  expect(writeBacks).toBeGreaterThan(20);
  expect(engine.counters().events).toMatchObject({
    ...{ dataCacheAccesses: accesses, dataCacheMisses: misses, dataCacheWriteBacks: writeBacks },
    ...{ instructionCacheAccesses: delivered, instructionCacheMisses: code.counts.misses },
    busWords: ((fills + writeBacks + code.counts.misses) * cache.lineBytes) / 4,
  });
});

test('the static rule mispredicts the end of a loop, and a forward branch that is taken', async () => {
  const over = label();
  const elf = executable([...spin(50), op.beq(over), op.nop(), over, op.isync(), ...exit(0)]);
  const { statistics } = await runCaptured(elf, { engine: 'rtl' });
  expect(statistics.events!.mispredictions).toBe(2);
});

test('the longest pause is that of the collection in the region, and not of the one before it', async () => {
  const program = `
    (define (churn n) (when (> n 0) (set! kept (cons (make-vector 500) (if (> n 12) kept '()))) (churn (- n 1))))
    (define kept (make-vector 3000 0))
    (churn 24)
    (measured (churn 12) (churn 12))`;
  const { statistics } = await runScheme(program, { engine: 'rtl', heap: 2 ** 17, checks: 'software', alloc: 'heap' });
  const { collections, cyclesBy, longestPause } = statistics;
  expect(collections).toBe(1);
  // The stack cache is spilled for the collector. The pipeline's bubbles on either side are the program's.
  expect(longestPause).toBeGreaterThanOrEqual(cyclesBy.collection!);
  expect(longestPause).toBeLessThan(cyclesBy.collection! + cyclesBy.overflow! + cyclesBy.underflow! + 100);
});

test("a miss is the data cache's whether a software check or the program takes it", async () => {
  const program = `
    (define cells (let loop ((n 4000) (cells '())) (if (= n 0) cells (loop (- n 1) (in-heap (cons n cells))))))
    (define (total cells sum) (if (null? cells) sum (let ((rest (cdr cells))) (total rest (+ sum (car cells))))))
    (display (measured (total cells 0)))`;
  const stalls = async (checks: 'hardware' | 'software') =>
    (await runScheme(program, { engine: 'rtl', checks, dcache: 1024 })).statistics.cyclesBy.dataCache!;
  const [hardware, software] = [await stalls('hardware'), await stalls('software')];
  // Four pairs fill a line, whose miss takes 19 cycles.
  expect(hardware).toBeGreaterThan(1000 * 19 - 200);
  expect(Math.abs(software / hardware - 1)).toBeLessThan(0.02);
});
