import { REGISTERS } from '../../hdl/processor/architecture/registers.ts';
import type { TrapCause } from '../../hdl/processor/architecture/traps.ts';
import { hasCoprocessor } from '../../hdl/processor/architecture/units.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { addedMeaning } from '../model/added.ts';
import { Memory } from '../process/memory.ts';
import { conditionAfter, type Return } from '../process/system-calls.ts';
import { Model } from '../model/model.ts';
import type { Trap } from '../model/stack-cache/routines.ts';
import { StackCache } from '../model/stack-cache/stack-cache.ts';
import type { Stop } from '../model/stop.ts';
import { ActivityCounters } from './activity-counters.ts';
import { copyUsedPages, type Checkpoint } from './checkpoint.ts';
import type { Counters, Engine, Image } from './engine.ts';
import { Arena } from './isa/arena.ts';

/** Hears of each step of the model once it is complete. */
export interface Observer {
  retired(engine: IsaEngine, pc: number): void;
  trapped(engine: IsaEngine, pc: number, cause: TrapCause): void;
}

/** The instruction-level model as an engine, interpreted. A whole microcode routine is one step. */
export class IsaEngine implements Engine {
  readonly parameters: SystemParameters;
  readonly arena: Arena;
  readonly memory: Memory;
  readonly model: Model;
  readonly activities: ActivityCounters;
  /** The cause of the trap that the last step took, if it took one. */
  lastTrap: TrapCause | undefined;
  /** How many it has taken. */
  traps = 0;
  readonly coprocessor: StackCache | undefined;
  readonly #observers: readonly Observer[];
  readonly #image: Image;

  constructor(parameters: SystemParameters, image: Image, observers: readonly Observer[] = []) {
    const { units, stackCacheBytes } = parameters;
    const arena = (this.arena = new Arena(parameters));
    this.parameters = parameters;
    this.memory = new Memory(arena.words, stackCacheBytes, image.pages && arena.pages);
    if (image.pages) arena.pages.set(image.pages);
    this.memory.load(image.segments, image.file);
    this.coprocessor = hasCoprocessor(units) ? new StackCache(units, arena.marks) : undefined;
    this.model = new Model(this.memory, this.coprocessor, arena.state, addedMeaning(parameters));
    this.model.pc = image.entry;
    this.model.registers[REGISTERS.stack] = image.stackPointer;
    this.activities = new ActivityCounters(image.labels, arena.entries, arena.heapBytes);
    this.#observers = observers;
    this.#image = { ...image, checkpoint: undefined };
    if (image.checkpoint) this.#resume(image.checkpoint);
  }

  get time(): number {
    return this.model.instructions + this.traps;
  }

  /** Retires one instruction or takes one trap. */
  step(): Stop | undefined {
    const { model } = this;
    const { pc, state } = model;
    const heapPointer = state[REGISTERS.heapPointer];
    const stop = model.step();
    this.lastTrap = undefined;
    if (stop) return stop.reason === 'coprocessor' ? this.#take(this.coprocessor!.pending!) : stop;
    this.activities.retired(pc, (state[REGISTERS.heapPointer] - heapPointer) | 0);
    for (const observer of this.#observers) observer.retired(this, pc);
    return undefined;
  }

  run(span: number): Stop | undefined {
    for (let i = 0; i < span; i++) {
      const stop = this.step();
      if (stop) return stop;
    }
    return undefined;
  }

  register(number: number): number {
    return this.model.registers[number];
  }

  finishSystemCall(result?: Return): void {
    const { model } = this;
    if (result) {
      model.set(REGISTERS.result, result.value);
      model.cr = conditionAfter(model.cr, result);
    }
    this.activities.retired(model.pc, 0);
    model.retire();
  }

  counters(): Counters {
    return { instructions: this.model.instructions, ...this.activities.totals() };
  }

  imageNow(): Image {
    const {
      model,
      arena: { state, marks, words },
    } = this;
    const checkpoint = {
      ...{ state, marks, words, timeBase: model.timeBase() },
      ...{ activity: this.activities.current, special: this.coprocessor?.special },
    };
    return {
      ...this.#image,
      segments: [],
      pages: this.memory.pages,
      entry: model.pc,
      stackPointer: model.registers[REGISTERS.stack],
      checkpoint,
    };
  }

  close(): void {}

  /** Takes the trap that the next instruction raises. */
  #take(trap: Trap): Stop | undefined {
    const { model } = this;
    const { pc, state } = model;
    const heapPointer = state[REGISTERS.heapPointer];
    const fault = model.attempt(() => void this.coprocessor!.handle(model, trap));
    if (fault) return fault;
    this.lastTrap = trap.cause;
    this.traps++;
    this.activities.trapped(trap.cause, (state[REGISTERS.heapPointer] - heapPointer) | 0);
    for (const observer of this.#observers) observer.trapped(this, pc, trap.cause);
    return undefined;
  }

  #resume({ state, marks, words, timeBase, activity, special }: Checkpoint): void {
    const { arena, model } = this;
    arena.state.set(state);
    arena.marks.set(marks);
    copyUsedPages(words, arena.words);
    model.timeBase = () => timeBase + model.instructions;
    this.activities.current = activity;
    Object.assign(this.coprocessor?.special ?? {}, special);
  }
}
