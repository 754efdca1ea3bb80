import { PAGE_BYTES } from '../../../hdl/processor/architecture/memory-map.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { watchWrites, type ByteMemory } from '../../process/memory.ts';
import type { Return } from '../../process/system-calls.ts';
import type { Stop } from '../../model/stop.ts';
import { instantiate } from '../../wasm/module.ts';
import type { Counters, Engine, Image } from '../engine.ts';
import { IsaEngine } from '../isa.ts';
import { CHUNK_LENGTH, CHUNK_SHIFT, indexInChunk, MAILBOX, SPECIALS } from './arena.ts';
import { Profile, VISIT, type Visit } from './profile.ts';
import { EXIT } from './site.ts';
import { translateChunk } from './translate.ts';
import { dispatcher } from './traps/dispatcher.ts';

/** Interpreting this many instructions costs about as much as translating their chunk. */
const HOT = 16_000;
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
  readonly #profile: Profile;
  readonly #table = new WebAssembly.Table({ element: 'anyfunc', initial: SLOTS });
  /** For each slot of the table, the visits for which its translation provides. Slot 0 stands for none. */
  readonly #coverage = [new Uint8Array(CHUNK_LENGTH)];
  /** A run that has no hot code is spared its making. */
  #dispatch: (() => undefined) | undefined;
  /** How control has come to the next instruction. */
  #visit: Visit = VISIT.entered;

  constructor(parameters: SystemParameters, image: Image, hot = HOT) {
    const isa = (this.isa = new IsaEngine(parameters, image));
    this.#profile = new Profile(hot);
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
      const { pc, reservation } = isa.model;
      // Only the interpreter's stores look at the reservation.
      const translated = left > CHUNK_LENGTH && reservation === undefined && this.#cover(pc) === VISIT.entered;
      const stop = translated ? this.#runTranslated(Math.min(left, MOST_AT_ONCE)) : this.#interpret();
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

  #interpret(): Stop | undefined {
    const { isa } = this;
    const next = isa.model.pc + 4;
    const stop = isa.step();
    const follows = isa.model.pc === next && !isa.lastTrap && indexInChunk(next) !== 0;
    this.#visit = follows ? VISIT.passed : VISIT.entered;
    return stop;
  }

  /** Keeps the last of `span` for the instruction at which the translated code stops. */
  #runTranslated(span: number): Stop | undefined {
    const { isa } = this;
    const { model, activities, coprocessor } = isa;
    const { mailbox } = isa.arena;
    mailbox[MAILBOX.left] = span - 1;
    mailbox[MAILBOX.traps] = 0;
    mailbox[MAILBOX.activity] = activities.current;
    mailbox[MAILBOX.exit] = EXIT.running;
    if (coprocessor) for (const name of SPECIALS) mailbox[MAILBOX[name]] = coprocessor.special[name];
    const fault = model.attempt((this.#dispatch ??= dispatcher(isa, this.#table)));
    if (coprocessor) for (const name of SPECIALS) coprocessor.special[name] = mailbox[MAILBOX[name]] >>> 0;
    model.instructions += span - 1 - mailbox[MAILBOX.left] - mailbox[MAILBOX.traps];
    isa.traps += mailbox[MAILBOX.traps];
    activities.current = mailbox[MAILBOX.activity];
    if (fault) return fault;

    const exit = mailbox[MAILBOX.exit];
    this.#visit = VISIT.entered;
    if (exit !== EXIT.deferred) return undefined;
    // What follows an instruction that is too awkward to translate is worth an entry.
    if (this.#coverageAt(model.pc) !== VISIT.none) return isa.step();
    this.#visit = VISIT.passed;
    return undefined;
  }

  #coverageAt(pc: number): number {
    return this.#coverage[this.isa.arena.slots[pc >>> CHUNK_SHIFT]][indexInChunk(pc)];
  }

  /** Gives the coverage at `pc`, after translating its chunk if that has just become worth while. */
  #cover(pc: number): number {
    const start = pc - (pc % (4 * CHUNK_LENGTH));
    if (pc % 4 !== 0 || start < PAGE_BYTES || start + 4 * CHUNK_LENGTH > this.isa.memory.size) return VISIT.none;
    const visits = this.#coverageAt(pc) < this.#visit ? this.#profile.missed(pc, this.#visit) : undefined;
    if (visits) this.#translate(start, visits);
    return this.#coverageAt(pc);
  }

  #translate(start: number, visits: Uint8Array): void {
    const { slots, memory } = this.isa.arena;
    if (this.#coverage.length === SLOTS) {
      slots.fill(0);
      this.#coverage.length = 1;
    }
    const slot = (slots[start >>> CHUNK_SHIFT] = this.#coverage.push(visits.slice()) - 1);
    this.#table.set(slot, instantiate([translateChunk(this.isa, start, visits)], memory).run);
  }

  #invalidate(address: number, length: number): void {
    const { slots } = this.isa.arena;
    const last = Math.min((address + length - 1) >>> CHUNK_SHIFT, slots.length - 1);
    for (let chunk = address >>> CHUNK_SHIFT; chunk <= last; chunk++) slots[chunk] = 0;
  }
}
