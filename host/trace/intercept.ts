import type { BenchEngine } from '../../emulator/engines/history.ts';
import { watchWrites } from '../../emulator/process/memory.ts';
import type { Return } from '../../emulator/process/system-calls.ts';

/** Each is called just before the host does the like to the engine. */
export interface Listener {
  /** Gives the most cycles that may pass before it is called again. */
  run(): number;
  write(address: number, bytes: Uint8Array): void;
  finishSystemCall(result?: Return): void;
}

/** The same engine, with a listener that hears all that the host does to it. */
export function intercept(engine: BenchEngine, listener: Listener): BenchEngine {
  const { bench, hardware = engine, memory } = engine;
  return {
    bench,
    hardware,
    memory: watchWrites(memory, listener.write),
    get time() {
      return engine.time;
    },
    run: (span) => engine.run(Math.min(span, listener.run())),
    register: (number) => engine.register(number),
    finishSystemCall(result) {
      listener.finishSystemCall(result);
      engine.finishSystemCall(result);
    },
    counters: () => engine.counters(),
    close: () => engine.close(),
  };
}
