/** Runs test programs on the instruction-level model. */
import { Memory } from '../../../emulator/process/memory.ts';
import { buildProcessStack } from '../../../emulator/process/process-stack.ts';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { conditionAfter, SystemCalls, type Outcome } from '../../../emulator/process/system-calls.ts';
import type { Coprocessor } from '../../../emulator/model/coprocessor.ts';
import { Model } from '../../../emulator/model/model.ts';
import { describeStop } from '../../../emulator/model/stop.ts';
import { assemble } from '../../../host/assembler/assemble.ts';
import type { Item } from '../../../host/assembler/program.ts';
import { loadElf } from '../../../host/elf/load.ts';

export const ORIGIN = 0x1000;
export const MEMORY_SIZE = 0x20000;

/** A model that is about to execute `items`. */
export function modelOf(items: readonly Item[], coprocessor?: Coprocessor): Model {
  const model = new Model(Memory.ofSize(MEMORY_SIZE), coprocessor);
  model.memory.load(assemble([{ name: '.text', kind: 'text', address: ORIGIN, items }]).sections, 'test');
  model.pc = ORIGIN;
  return model;
}

export interface RunOptions {
  readonly memorySize: number;
  readonly args?: readonly string[];
  readonly writable?: readonly string[];
}

/** Runs an executable until it exits, and throws if it faults. */
export function runOnModel(elf: Uint8Array, options: RunOptions): { status: number; stdout: Buffer } {
  const { entry, segments } = loadElf(elf, 'program');
  const memory = Memory.ofSize(options.memorySize);
  memory.load(segments, 'program');
  const model = new Model(memory);
  model.pc = entry;
  model.registers[1] = buildProcessStack(memory, {
    top: memory.size,
    entry,
    args: ['program', ...(options.args ?? [])],
  });
  const streams = new CapturedStreams();
  const system = new SystemCalls({ memory, streams, writable: options.writable });
  try {
    for (;;) {
      const stop = model.run(100_000_000);
      if (stop?.reason !== 'system-call') throw new Error(stop ? describeStop(stop) : 'the program does not end');
      const outcome = serveSystemCall(model, system);
      if (outcome.kind === 'exit') return { status: outcome.status, stdout: streams.stdout };
    }
  } finally {
    system.close();
  }
}

/** Serves the `sc` at which the model has stopped, and retires it. */
function serveSystemCall(model: Model, system: SystemCalls): Outcome {
  const { registers } = model;
  const outcome = system.call(registers[0], Array.from(registers.subarray(3, 9)), model.pc);
  if (outcome.kind === 'return') {
    model.set(3, outcome.value);
    model.cr = conditionAfter(model.cr, outcome);
  }
  model.retire();
  return outcome;
}
