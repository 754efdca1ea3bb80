import { TRAP_CAUSES } from '../../../hdl/processor/architecture/traps.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { watchWrites, type ByteMemory } from '../../process/memory.ts';
import type { Return } from '../../process/system-calls.ts';
import type { Stop } from '../../model/stop.ts';
import { instantiate } from '../../wasm/module.ts';
import type { Counters, Engine, Image } from '../engine.ts';
import { IsaEngine } from '../isa.ts';
import { CHUNK_LENGTH, CHUNK_SHIFT, MAILBOX, SPECIALS } from './arena.ts';
import { EXIT } from './site.ts';
import { translateChunk } from './translate.ts';
import { dispatcher, RUNNING } from './traps/dispatcher.ts';

/** Interpreting this many instructions costs about as much as translating their chunk. */
const HOT = 10_000;
const SLOTS = 4096;
/** V8 gives a function its optimised code only when it is next called. */
const MOST_AT_ONCE = 1 << 18;

/**
 * The instruction-level model, with its hot code translated to WebAssembly. Whatever is cold, rare or about to go wrong
 * is left to the interpreter, so the two agree in every register, byte and counter.
 */
export class TranslatingEngine implements Engine {
  readonly memory: ByteMemory;
  readonly isa: IsaEngine;
  readonly span = 1 << 20;
  readonly #hot: number;
  /** For each chunk, the instructions interpreted since it last lost a translation. */
  readonly #heat: Uint32Array;
  readonly #table = new WebAssembly.Table({ element: 'anyfunc', initial: SLOTS });
  /** A run that has no hot code is spared its making. */
  #dispatch: (() => undefined) | undefined;
  #lastSlot = 0;

  constructor(parameters: SystemParameters, image: Image, hot = HOT) {
    const isa = (this.isa = new IsaEngine(parameters, image));
    this.#hot = hot;
    this.#heat = new Uint32Array(isa.arena.slots.length);
    isa.model.onStore = (address, size) => this.#invalidate(address, size);
    this.memory = watchWrites(isa.memory, (address, bytes) => this.#invalidate(address, bytes.length));
  }

  get time(): number {
    return this.isa.time;
  }

  run(span: number): Stop | undefined {
    const { isa } = this;
    const end = isa.time + span;
    for (let left = span; left > 0; left = end - isa.time) {
      // Only the interpreter's stores look at the reservation.
      const translated = left > CHUNK_LENGTH && isa.model.reservation === undefined && this.#isTranslated(isa.model.pc);
      const stop = translated ? this.#runTranslated(Math.min(left, MOST_AT_ONCE)) : isa.step();
      if (stop) return stop;
    }
    return undefined;
  }

  register(number: number): number {
    return this.isa.register(number);
  }

  finishSystemCall(result?: Return): void {
    this.isa.finishSystemCall(result);
  }

  counters(): Counters {
    return this.isa.counters();
  }

  imageNow(): Image {
    return this.isa.imageNow();
  }

  close(): void {}

  /** Keeps the last of `span` for the instruction at which the translated code stops. */
  #runTranslated(span: number): Stop | undefined {
    const { isa } = this;
    const { model, activities, coprocessor } = isa;
    const { mailbox } = isa.arena;
    mailbox[MAILBOX.left] = span - 1;
    mailbox[MAILBOX.traps] = 0;
    mailbox[MAILBOX.activity] = activities.current;
    mailbox[MAILBOX.exit] = RUNNING;
    if (coprocessor) for (const name of SPECIALS) mailbox[MAILBOX[name]] = coprocessor.special[name];
    const fault = model.attempt((this.#dispatch ??= dispatcher(isa, this.#table)));
    if (coprocessor) for (const name of SPECIALS) coprocessor.special[name] = mailbox[MAILBOX[name]] >>> 0;
    model.instructions += span - 1 - mailbox[MAILBOX.left] - mailbox[MAILBOX.traps];
    isa.traps += mailbox[MAILBOX.traps];
    activities.current = mailbox[MAILBOX.activity];
    if (fault) return fault;

    const exit = mailbox[MAILBOX.exit];
    if (exit === RUNNING) return undefined;
    const cause = (exit >>> EXIT.causeShift) & EXIT.mask;
    if (cause === 0) return isa.step();
    const register = exit >>> EXIT.registerShift;
    return isa.take({ cause: TRAP_CAUSES[cause - 1], register, address: mailbox[MAILBOX.address] });
  }

  /** Translates the chunk at `pc` if that has just become worth while. */
  #isTranslated(pc: number): boolean {
    const { arena, memory } = this.isa;
    const chunk = pc >>> CHUNK_SHIFT;
    if (pc >= memory.size || pc % 4 !== 0) return false;
    if (arena.slots[chunk] !== 0) return true;
    const start = chunk << CHUNK_SHIFT;
    if (this.#heat[chunk]++ < this.#hot || !memory.contains(start, 4 * CHUNK_LENGTH)) return false;
    if (++this.#lastSlot === SLOTS) {
      arena.slots.fill(0);
      this.#heat.fill(0);
      this.#lastSlot = 1;
    }
    this.#table.set(this.#lastSlot, instantiate([translateChunk(this.isa, start)], arena.memory).run);
    arena.slots[chunk] = this.#lastSlot;
    return true;
  }

  #invalidate(address: number, length: number): void {
    const { slots } = this.isa.arena;
    const last = Math.min((address + length - 1) >>> CHUNK_SHIFT, slots.length - 1);
    for (let chunk = address >>> CHUNK_SHIFT; chunk <= last; chunk++) {
      if (slots[chunk] !== 0) slots[chunk] = this.#heat[chunk] = 0;
    }
  }
}
