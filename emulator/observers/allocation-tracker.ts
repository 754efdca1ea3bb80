/** Follows each object from the instruction that makes it to the handler that evicts it. */
import { MEMORY_MAP, STACK_ADDRESS } from '../../hdl/processor/architecture/memory-map.ts';
import {
  COPY_OFFSET,
  HEADER,
  IMMEDIATES,
  OBJECT_ALIGNMENT,
  objectBytes,
} from '../../hdl/processor/architecture/objects.ts';
import { PAIR, TAG_MASK, TAGS, WORD_BYTES } from '../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../hdl/processor/architecture/registers.ts';
import type { TrapCause } from '../../hdl/processor/architecture/traps.ts';
import type { IsaEngine, Observer } from '../engines/isa.ts';
import type { Memory } from '../process/memory.ts';
import { isStackPointer } from '../model/stack-cache/marks.ts';
import { isMovingObjects } from './handlers.ts';
import { Origins } from './origins.ts';

export interface Allocation {
  /** Once the instruction here has retired, `register` points at a new object, whose header is in place. */
  readonly address: number;
  readonly register: number;
}

export interface TrackedProgram {
  readonly allocations: readonly Allocation[];
  /** The addresses of the instructions that may start a software handler. */
  readonly handlerCalls: readonly number[];
  readonly stackBytes: number;
  /** Whether an instruction is the user's, and not the library's. */
  isUsers(pc: number): boolean;
}

/** What became of the objects that one instruction made, or had the library make. Words include headers and padding. */
export interface Site {
  words: number;
  /** By the address of the instruction that trapped, or that called the handler. */
  readonly evictedBy: Map<number, number>;
  /** The same words, by the origin of that instruction. */
  readonly evictedAt: Map<number, number>;
}

/** The same for the objects that one instruction itself made on the stack, whoever it worked for. */
export interface StackSite extends Pick<Site, 'words' | 'evictedBy'> {
  readonly tag: number;
}

interface StackObject {
  readonly site: Site;
  readonly stackSite: StackSite;
  readonly pointer: number;
  /** Zero for a pair. */
  readonly header: number;
  readonly words: number;
}

const textIndex = (pc: number): number => (pc - MEMORY_MAP.text) >>> 2;
const doubleword = (address: number): number => Math.floor((address - STACK_ADDRESS) / OBJECT_ALIGNMENT);

/**
 * An eviction shows in the note that it leaves in the old copy, which microcode and software write alike. Objects are
 * not forgotten when their frame is popped: a note counts only if it leads to a like object that was made just now.
 */
export class AllocationTracker implements Observer {
  /** By origin. */
  readonly sites = new Map<number, Site>();
  /** By the address of the instruction. */
  readonly stackSites = new Map<number, StackSite>();
  readonly #origins: Origins;
  /** For each instruction, the registers in which it leaves new objects. */
  readonly #results: (number[] | undefined)[];
  readonly #callsHandler: boolean[];
  /** By the doubleword of the stack cache at which they start. */
  readonly #objects: (StackObject | undefined)[];
  #cause = { address: 0, origin: 0 };
  /** As they stood when the present handler began. */
  #heapPointer = 0;
  #stackPointer = 0;

  constructor({ allocations, handlerCalls, stackBytes, isUsers }: TrackedProgram) {
    this.#origins = new Origins(isUsers);
    // V8 would keep arrays with gaps as hash tables, and every instruction looks in both.
    const last = [...handlerCalls, ...allocations.map(({ address }) => address)].reduce(
      (x, y) => Math.max(x, y),
      MEMORY_MAP.text,
    );
    this.#results = Array.from({ length: textIndex(last) + 1 });
    this.#callsHandler = this.#results.map(() => false);
    for (const { address, register } of allocations) (this.#results[textIndex(address)] ??= []).push(register);
    for (const address of handlerCalls) this.#callsHandler[textIndex(address)] = true;
    this.#objects = Array.from({ length: stackBytes / OBJECT_ALIGNMENT });
  }

  retired(engine: IsaEngine, pc: number): void {
    const { memory, model } = engine;
    const results = this.#results[textIndex(pc)];
    if (results) for (const register of results) this.#allocated(memory, pc, engine.register(register));
    if (this.#callsHandler[textIndex(pc)]) this.#cause = { address: pc, origin: this.#origins.of(pc) };
    this.#origins.retired(model, pc);
    if (!isMovingObjects(engine)) this.#remember(engine);
    else if (model.storeSize > 0 && model.storeAddress >= STACK_ADDRESS) {
      this.#collect(memory, doubleword(model.storeAddress));
    }
  }

  trapped(engine: IsaEngine, pc: number, cause: TrapCause): void {
    this.#cause = { address: pc, origin: this.#origins.of(pc) };
    this.#origins.trapped(engine.model, pc, cause);
    let unexplained = (engine.register(REGISTERS.heapPointer) - this.#heapPointer) / WORD_BYTES;
    for (let i = Math.max(0, doubleword(this.#stackPointer)); i < this.#objects.length && unexplained > 0; i++) {
      unexplained -= this.#collect(engine.memory, i);
    }
    this.#remember(engine);
  }

  #remember(engine: IsaEngine): void {
    this.#heapPointer = engine.register(REGISTERS.heapPointer);
    this.#stackPointer = engine.register(REGISTERS.stack);
  }

  #allocated(memory: Memory, pc: number, pointer: number): void {
    const tag = pointer & TAG_MASK;
    if (!memory.contains(pointer - tag, OBJECT_ALIGNMENT)) return;
    const header = tag === TAGS.pair ? 0 : memory.read32(pointer - tag);
    const bytes = tag === TAGS.pair ? PAIR.bytes : objectBytes(header >>> HEADER.sizeShift);
    const words = bytes / WORD_BYTES;
    const origin = this.#origins.of(pc);
    const site = this.sites.get(origin) ?? { words: 0, evictedBy: new Map(), evictedAt: new Map() };
    this.sites.set(origin, site);
    site.words += words;
    if (!isStackPointer(pointer)) return;
    const stackSite = this.stackSites.get(pc) ?? { tag, words: 0, evictedBy: new Map() };
    this.stackSites.set(pc, stackSite);
    stackSite.words += words;
    const first = doubleword(pointer);
    this.#objects.fill(undefined, first, first + bytes / OBJECT_ALIGNMENT);
    this.#objects[first] = { site, stackSite, pointer, header, words };
  }

  /** If the object at this doubleword has just moved, charges its site, and returns its size in words. */
  #collect(memory: Memory, index: number): number {
    const object = this.#objects[index];
    if (!object || !this.#hasMoved(memory, object)) return 0;
    const { site, stackSite, words } = object;
    const charge = (counts: Map<number, number>, key: number): unknown =>
      counts.set(key, (counts.get(key) ?? 0) + words);
    const { address, origin } = this.#cause;
    charge(site.evictedBy, address);
    charge(site.evictedAt, origin);
    charge(stackSite.evictedBy, address);
    this.#objects[index] = undefined;
    return words;
  }

  #hasMoved(memory: Memory, { pointer, header }: StackObject): boolean {
    const tag = pointer & TAG_MASK;
    const address = pointer - tag;
    const isPair = tag === TAGS.pair;
    const copy = memory.read32(address + (isPair ? PAIR.cdr : header & HEADER.functional ? COPY_OFFSET : 0));
    if ((copy & TAG_MASK) !== tag || copy < this.#heapPointer || copy >= memory.size) return false;
    if (isPair) return memory.read32(address + PAIR.car) === IMMEDIATES.moved;
    return memory.read32(copy - tag) === header;
  }
}
