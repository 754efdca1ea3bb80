/** Asserts Baker's Temporary Restraining Order as a program runs: nothing may point at an object younger than itself. */
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { HEADER, objectBytes, TAG_MASK, TAGS, WORD_BYTES } from '../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../hdl/processor/architecture/registers.ts';
import { LABEL } from '../../hdl/processor/architecture/traps.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { VECTORS } from '../../hdl/processor/architecture/memory-map.ts';
import type { IsaEngine, Observer } from '../engines/isa.ts';
import { isStackPointer } from '../model/stack-cache/marks.ts';
import { isMovingObjects } from './handlers.ts';

export class TroViolation extends UserError {
  override name = 'TroViolation';
  /** The store, or the instruction that started the handler. */
  readonly pc: number;

  constructor(pc: number, fault: string) {
    super(`TRO violation at 0x${hexWord(pc)}: ${fault}`);
    this.pc = pc;
  }
}

/** Where incremental eviction lists the words that may break the TRO. An entry is a pointer and its word's address. */
export interface EntryTable {
  readonly entryBytes: number;
  /** The address of the word that has the last entry's address. */
  readonly last: number;
  /** What that word holds when there is none. */
  readonly empty: number;
}

/** Throws a `TroViolation` from the step that shows one. */
export class TroChecker implements Observer {
  readonly #table: EntryTable | undefined;
  /** The addresses of the words in the heap that pointed into the stack when they were last looked at. */
  readonly #entered = new Set<number>();
  #stackPointer = 0;
  /** The part of the heap that the present handler has written. Outside a handler it is empty. */
  #start = 0;
  #end = 0;
  /** The last instruction that was not part of a handler. */
  #caller = 0;

  constructor(table?: EntryTable) {
    this.#table = table;
  }

  retired(engine: IsaEngine, pc: number): void {
    const { model } = engine;
    if (model.storeSize === WORD_BYTES && engine.activities.labelAt(pc) & LABEL.storesValue) {
      const { storeValue: value, storeAddress: address } = model;
      if (isStackPointer(value) && (value | 0) < (address | 0)) {
        const fault = `it stores 0x${hexWord(value)}, which is younger than its destination, 0x${hexWord(address)}`;
        throw new TroViolation(pc, fault);
      }
    }
    // Until a software handler has finished its scan, its copies do point into the stack.
    if (isMovingObjects(engine)) {
      this.#end = engine.register(REGISTERS.heapPointer);
      this.#stackPointer = 0;
    } else {
      this.#checkCopies(engine);
      this.#caller = pc;
      if (this.#entered.size > 0) this.#checkEntered(engine);
    }
  }

  trapped(engine: IsaEngine, pc: number): void {
    this.#caller = pc;
    this.#end = engine.register(REGISTERS.heapPointer);
    // At these two vectors, software goes on with what the copier has begun.
    const { pc: next } = engine.model;
    if (next !== VECTORS.scan && next !== VECTORS.overflow) this.#checkCopies(engine);
  }

  #checkCopies(engine: IsaEngine): void {
    const { memory } = engine;
    for (let next = this.#start; next < this.#end && memory.contains(next, WORD_BYTES);) {
      const word = memory.read32(next);
      if (isStackPointer(word)) this.#requireEntry(engine, next, word);
      const raw = (word & TAG_MASK) === TAGS.header && word & HEADER.raw;
      next += raw ? objectBytes(word >>> HEADER.sizeShift) : WORD_BYTES;
    }
    this.#start = this.#end = engine.register(REGISTERS.heapPointer);
  }

  /** After a handler, or a change of r1: a word must keep its entry, and its object must not have been popped. */
  #checkEntered(engine: IsaEngine): void {
    const stackPointer = engine.register(REGISTERS.stack);
    if (stackPointer === this.#stackPointer) return;
    this.#stackPointer = stackPointer;
    for (const address of this.#entered) {
      const word = engine.memory.read32(address);
      if (!isStackPointer(word)) {
        this.#entered.delete(address);
      } else if (word < stackPointer) {
        const fault = `it pops the object at 0x${hexWord(word)}, at which the heap's word at 0x${hexWord(address)} points`;
        throw new TroViolation(this.#caller, fault);
      } else {
        this.#requireEntry(engine, address, word);
      }
    }
  }

  #requireEntry({ memory }: IsaEngine, address: number, word: number): void {
    this.#entered.add(address);
    if (this.#table) {
      const { last, empty, entryBytes } = this.#table;
      for (let entry = memory.read32(last); entry > empty; entry -= entryBytes) {
        if (memory.read32(entry) === word && memory.read32(entry + WORD_BYTES) === address) return;
      }
    }
    const fault = `its handler left the heap's word at 0x${hexWord(address)} pointing into the stack, at 0x${hexWord(word)}`;
    throw new TroViolation(this.#caller, this.#table ? `${fault}, with no entry in the table` : fault);
  }
}
