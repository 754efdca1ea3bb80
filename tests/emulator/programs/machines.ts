/** Machines for tests, and a driver for any engine. */
import type { Counters, Engine, Image } from '../../../emulator/engines/engine.ts';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { SystemCalls } from '../../../emulator/process/system-calls.ts';
import { describeStop } from '../../../emulator/model/stop.ts';
import type { CycleKind } from '../../../hdl/processor/architecture/cycles.ts';
import type { Units } from '../../../hdl/processor/architecture/units.ts';
import type { CacheParameters, SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import type { Assembly } from '../../../host/assembler/assemble.ts';
import type { Random } from './random.ts';

export const NO_UNITS: Units = { stackLimit: false, tro: false, forwarding: false, underflow: false, sequencer: false };
export const ALL_UNITS: Units = { stackLimit: true, tro: true, forwarding: true, underflow: true, sequencer: true };

export function machine(changes: Partial<SystemParameters> = {}): SystemParameters {
  return {
    units: NO_UNITS,
    stackCacheBytes: 1024,
    stackMemory: 'ram',
    instructionCache: { bytes: 4096, lineBytes: 32, ways: 2 },
    dataCache: { bytes: 4096, lineBytes: 32, ways: 2 },
    missPenalty: 10,
    memoryBytes: 0x40000,
    ...changes,
  };
}

/** Caches so small that misses are everywhere. */
export function randomMemorySystem(random: Random): Partial<SystemParameters> {
  const cache = (): CacheParameters => {
    const [lineBytes, ways] = [random.pick([4, 8, 16, 32, 64]), random.pick([1, 1, 2, 4, 8])];
    return { lineBytes, ways, bytes: lineBytes * ways * random.pick([1, 2, 4, 16]) };
  };
  return {
    instructionCache: cache(),
    dataCache: cache(),
    missPenalty: random.pick([0, 1, 2, 7]),
    stackMemory: random.pick(['ram', 'cache']),
  };
}

/** Every part that the standard machine lacks. */
export const TUNED: Partial<SystemParameters> = {
  dataCacheMisses: 'overlapped',
  writeMiss: 'validate',
  predictor: 'dynamic',
  arithmetic: 'early',
};

export function imageOf({ sections }: Assembly, entry: number, changes: Partial<Image> = {}): Image {
  return { file: 'test', segments: sections, entry, stackPointer: 0, labels: new Uint8Array(), ...changes };
}

/** Serves system calls until the program exits, and goes on past trap instructions. Any other stop throws. */
export function runToExit(engine: Engine, maxTime = 5_000_000): { status: number; stdout: Buffer } {
  const streams = new CapturedStreams();
  const system = new SystemCalls({ memory: engine.memory, streams });
  for (;;) {
    const stop = engine.run(Math.max(maxTime - engine.time, 0));
    if (stop?.reason === 'trap') {
      engine.finishSystemCall();
      continue;
    }
    if (stop?.reason !== 'system-call') throw new Error(stop ? describeStop(stop) : 'the program does not end');
    const args = [3, 4, 5, 6].map((n) => engine.register(n));
    const outcome = system.call(engine.register(0), args, stop.pc);
    engine.finishSystemCall(outcome.kind === 'return' ? outcome : undefined);
    if (outcome.kind === 'exit') return { status: outcome.status, stdout: streams.stdout };
  }
}

/** The cycles of one kind, or of all, in all activities. */
export function cyclesOf({ cycles }: Counters, kind?: CycleKind): number {
  const counts = Object.values(cycles!).flatMap((byKind) => (kind ? [byKind[kind]] : Object.values(byKind)));
  return counts.reduce((sum, count) => sum + count, 0);
}
