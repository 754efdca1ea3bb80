/**
 * The routines exist as microcode, as the copier, in the model, and in Scheme. This runs a program with each, and writes down all that
 * is live whenever it calls a certain procedure, in terms that do not depend on addresses.
 */
import { expect } from 'vitest';
import { IsaEngine, type Observer } from '../../emulator/engines/isa.ts';
import { LockstepEngine } from '../../emulator/engines/lockstep.ts';
import { framesOf } from '../../emulator/engines/lockstep/continuation.ts';
import { newest } from '../../emulator/engines/lockstep/live-data.ts';
import { isStackPointer } from '../../emulator/model/stack-cache/marks.ts';
import { TroChecker } from '../../emulator/observers/tro-checker.ts';
import { MEMORY_MAP, STACK_ADDRESS } from '../../hdl/processor/architecture/memory-map.ts';
import { HEADER, POINTER_BIT, TAG_MASK, TAGS } from '../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../hdl/processor/architecture/registers.ts';
import type { Settings } from '../../host/options/table.ts';
import { RUNTIME_WORDS } from '../../host/scheme/compiler/runtime-words.ts';
import type { ProgramInfo } from '../../host/scheme/compiler/program-info.ts';
import { prepare, runOn } from './machines.ts';

/** Enough of a raw object to show a bad copy. Ports have long buffers. */
const RAW_WORDS = 16;

/** Each object that the roots reach, by the order in which it is found, so that sharing shows. */
function describe(
  { memory, arena, parameters }: IsaEngine,
  { procedures, labels }: ProgramInfo,
  roots: readonly number[],
): string {
  const read = (address: number) => memory.read32(address);
  const found = new Map<number, number>();
  function name(word: number): string {
    const isCode = word >= MEMORY_MAP.text && word < MEMORY_MAP.text + 4 * labels.length && word % 4 === 0;
    if (isCode) return procedures.findLast(({ address }) => address <= word)?.name ?? 'vector';
    if (!(word & POINTER_BIT)) return String(word);
    const pointer = newest({ read }, word);
    const hasMark = arena.marks[(word - STACK_ADDRESS) >>> 3] === 1;
    if (pointer !== word && parameters.units.forwarding && !hasMark) return 'moved, and not marked';
    if (pointer < MEMORY_MAP.heap) return 'static';
    return `#${found.get(pointer) ?? found.set(pointer, found.size).size - 1}`;
  }
  const lines = [roots.map(name).join(' ')];
  for (const [pointer, number] of found) {
    const tag = pointer & TAG_MASK;
    const first = read(pointer - tag);
    const length = tag === TAGS.pair ? 2 : 1 + (first >>> (HEADER.sizeShift + 2));
    const isRaw = tag !== TAGS.pair && first & HEADER.raw;
    const words = Array.from({ length: isRaw ? Math.min(length, RAW_WORDS) : length }, (_, i) =>
      read(pointer - tag + 4 * i),
    );
    lines.push(
      `#${number} ${isStackPointer(pointer) ? 'stack' : 'heap'}: ${(isRaw ? words : words.map(name)).join(' ')}`,
    );
  }
  return lines.join('\n');
}

/** A frame in the heap is an object like any other, so its dead slots count, as they do for the collector. */
function snapshot(engine: IsaEngine, info: ProgramInfo): string {
  const { memory, model } = engine;
  const read = (address: number) => memory.read32(address);
  const address = engine.register(REGISTERS.stack);
  const stack = framesOf({ read }, { resume: model.lr, address, base: STACK_ADDRESS + memory.stackBytes, older: 0 });
  const frames = [...stack].flatMap(({ resume, slots }) => [
    resume,
    ...slots.map(({ address, live }) => (live ? read(address) : 0)),
  ]);
  const roots = [engine.register(REGISTERS.result), engine.register(REGISTERS.continuation), ...frames];
  // The linker orders the globals as it comes upon them.
  const globals = [];
  for (let at: number = MEMORY_MAP.statics; at < read(RUNTIME_WORDS.rootsEnd); at += 4) {
    if (read(at) & POINTER_BIT && read(at) >= MEMORY_MAP.heap) globals.push(describe(engine, info, [read(at)]));
  }
  const free = engine.register(REGISTERS.heapLimit) - engine.register(REGISTERS.heapPointer);
  return [`${free} bytes are free`, describe(engine, info, roots), ...globals.sort()].join('\n\n');
}

async function record(text: string, probe: string, settings: Settings) {
  // With a heap full of stack pointers, the TRO checker finds any padding that a handler leaves alone.
  const program = await prepare(text, settings, STACK_ADDRESS + TAGS.pair);
  const { info, parameters, image } = program;
  const entry = info.procedures.find(({ name }) => name === probe)!.address;
  const snapshots: string[] = [];
  const prober: Observer = {
    retired: (engine) => void (engine.model.pc === entry && snapshots.push(snapshot(engine, info))),
    trapped() {},
  };
  const observers = [prober, new TroChecker()];
  const engine =
    settings.engine === 'lockstep'
      ? new LockstepEngine(parameters, image, { observers })
      : new IsaEngine(parameters, image, observers);
  return { output: await runOn(engine, program), snapshots, entries: engine.counters().entries };
}

/** Lockstep ties the microcode to the model word for word. Gives the number of each trap that the microcode took. */
export async function expectSameLiveData(text: string, probe: string, settings: Settings) {
  const microcode = await record(text, probe, { engine: 'lockstep', ...settings });
  expect(microcode.snapshots.length).toBeGreaterThan(0);
  // A `claim` collects before its object is made, which leaves a different amount free.
  const hardwired = { handlers: 'hardwired', heapLimit: 'software', engine: settings.engine ?? 'lockstep' } as const;
  for (const level of [{ checks: 'software' }, { handlers: 'software' }, hardwired] as const) {
    const { output, snapshots } = await record(text, probe, { ...settings, engine: 'isa', ...level });
    for (const [i, due] of microcode.snapshots.entries()) {
      expect(snapshots[i], `${JSON.stringify(level)}, at call ${i + 1} of ${probe}`).toBe(due);
    }
    expect([output, snapshots.length]).toEqual([microcode.output, microcode.snapshots.length]);
  }
  return microcode.entries;
}
