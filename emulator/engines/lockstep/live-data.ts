/** Compares what a program can reach before a routine with what it can reach afterwards, wherever that now lies. */
import { STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { COPY_OFFSET, HEADER, IMMEDIATES, objectBytes, PAIR } from '../../../hdl/processor/architecture/objects.ts';
import { POINTER_BIT, TAG_MASK, TAGS, WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { isStackPointer } from '../../model/stack-cache/marks.ts';
import { Damage, framesOf, hex, type Continuation, type Frame, type Words } from './continuation.ts';

/** A machine between two instructions. */
export interface State extends Words {
  readonly pc: number;
  readonly lr: number;
  readonly registers: Uint32Array;
  /** Absent if there is no forwarding unit. */
  readonly isMarked?: (address: number) => boolean;
}

/** Names a place. Few are ever shown. */
type Place = () => string;

const addressOf = (pointer: number): number => pointer - (pointer & TAG_MASK);
const isPair = (pointer: number): boolean => (pointer & TAG_MASK) === TAGS.pair;

/** The pointer to the copy, if the note of an eviction has replaced this object. */
export function newest(memory: Words, value: number): number {
  if (!isStackPointer(value)) return value;
  const first = memory.read(addressOf(value));
  if (isPair(value)) return first === IMMEDIATES.moved ? memory.read(addressOf(value) + PAIR.cdr) : value;
  return (first & TAG_MASK) === TAGS.header ? value : first;
}

/**
 * Each method throws `Damage` at the first difference. The heap that was there before has not been written and cannot
 * point into the stack, so a comparison stops at its edge, and its work is bounded by the size of the stack cache.
 */
export class LiveData {
  readonly #before: State;
  readonly #after: State;
  readonly #base: number;
  /** Where each stack object that has an identity is now, and the reverse. */
  readonly #homes = new Map<number, number>();
  readonly #sources = new Map<number, number>();
  /** A functional object may be in several places. */
  readonly #compared = new Set<string>();
  /** Objects whose words have yet to be compared. */
  readonly #waiting: [was: number, is: number, root: Place][] = [];

  constructor(before: State, after: State, base: number) {
    this.#before = before;
    this.#after = after;
    this.#base = base;
  }

  compareRegister(number: number): void {
    this.#compareRoot(this.#before.registers[number], this.#after.registers[number], false, () => `r${number}`);
  }

  compareContinuations(before: Continuation, after: Continuation): void {
    const [were, are] = [framesOf(this.#before, before), framesOf(this.#after, after)];
    for (let depth = 1; ; depth++) {
      const [was, is] = [were.next().value, are.next().value];
      if (!was && !is) return;
      if (!was || !is) throw new Damage(`${was ? 'lost' : 'added'} frame ${depth} of the continuation`);
      if (was.inHeap && was.address === is.address) return;
      this.#compareFrames(was, is, `frame ${depth}`);
    }
  }

  #compareFrames(was: Frame, is: Frame, name: string): void {
    if (is.resume !== was.resume) {
      throw new Damage(`changed where ${name} resumes from ${hex(was.resume)} to ${hex(is.resume)}`);
    }
    const end = is.slots.at(-1)?.address ?? is.address;
    if (is.inHeap && (is.address >= STACK_ADDRESS || end >= this.#after.registers[REGISTERS.heapPointer])) {
      throw new Damage(`left ${name} at ${hex(is.address)}, beyond the heap pointer`);
    }
    for (const [slot, { address, live }] of is.slots.entries()) {
      const place = (): string => `slot ${slot} of ${name}`;
      const word = this.#after.read(address);
      if (live) this.#compareRoot(this.#before.read(was.slots[slot].address), word, is.inHeap, place);
      else if (is.inHeap && word !== 0) {
        throw new Damage(`left ${hex(word)} in ${place()}, which is dead and must be zero for the collector`);
      }
    }
  }

  #compareRoot(was: number, is: number, inHeap: boolean, root: Place): void {
    this.#compareValues(was, is, inHeap, root, root);
    for (let next; (next = this.#waiting.pop());) this.#compareObjects(...next);
  }

  #compareValues(old: number, word: number, inHeap: boolean, place: Place, root: Place): void {
    const was = newest(this.#before, old);
    const changed = (): Damage => new Damage(`changed ${place()} from ${hex(old)} to ${hex(word)}`);
    if (!(was & POINTER_BIT) || (word & TAG_MASK) !== (was & TAG_MASK)) {
      if (word !== was) throw changed();
      return;
    }
    if (isStackPointer(word)) this.#checkStackPointer(word, inHeap, place);
    const is = newest(this.#after, word);
    if (!isStackPointer(was)) {
      if (is !== was) throw changed();
      return;
    }
    if ((is & TAG_MASK) !== (was & TAG_MASK) || (isStackPointer(is) && is !== was)) throw changed();
    if (!isPair(was) && this.#before.read(addressOf(was)) & HEADER.functional) {
      if (this.#compared.has(`${was} ${is}`)) return;
      this.#compared.add(`${was} ${is}`);
    } else {
      const home = this.#homes.get(was);
      if (home === is) return;
      if (home !== undefined) {
        throw new Damage(
          `broke sharing: the object that was at ${hex(was)} is at ${hex(is)} for ${place()}, and also at ${hex(home)}`,
        );
      }
      if (this.#sources.has(is) || is < this.#before.registers[REGISTERS.heapPointer]) {
        throw new Damage(`left ${place()} pointing at ${hex(is)}, which is another object`);
      }
      this.#homes.set(was, is);
      this.#sources.set(is, was);
    }
    this.#waiting.push([was, is, root]);
  }

  #checkStackPointer(pointer: number, inHeap: boolean, place: Place): void {
    const { registers, isMarked } = this.#after;
    if (inHeap || pointer < registers[REGISTERS.stack] || pointer >= this.#base) {
      const where = inHeap ? 'from the heap into the stack' : 'into a part of the stack that is free';
      throw new Damage(`left a dangling pointer: ${place()} is ${hex(pointer)}, which leads ${where}`);
    }
    const moved = newest(this.#after, pointer) !== pointer;
    if (isMarked && isMarked(pointer) !== moved) {
      const fault = moved ? 'has moved and is not marked' : 'is marked and has no note of a copy';
      throw new Damage(`left ${place()} pointing at ${hex(pointer)}, which ${fault}`);
    }
  }

  #compareObjects(was: number, is: number, root: Place): void {
    const [from, to] = [addressOf(was), addressOf(is)];
    const inHeap = !isStackPointer(is);
    const header = isPair(was) ? undefined : this.#before.read(from);
    const bytes = header === undefined ? PAIR.bytes : WORD_BYTES + (header >>> HEADER.sizeShift);
    const name = (): string => `the ${header === undefined ? 'pair' : 'object'} at ${hex(is)} (reached from ${root()})`;
    if (inHeap && to + objectBytes(bytes - WORD_BYTES) > this.#after.registers[REGISTERS.heapPointer]) {
      throw new Damage(`left a dangling pointer: ${name()} lies beyond the heap pointer`);
    }
    for (let offset = 0; offset < bytes; offset += WORD_BYTES) {
      const field = (): string =>
        header === undefined ? (offset ? 'the cdr' : 'the car') : `word ${offset / WORD_BYTES}`;
      const place = (): string => `${field()} of ${name()}`;
      const [old, word] = [this.#before.read(from + offset), this.#after.read(to + offset)];
      if (header !== undefined && header & HEADER.functional && offset === COPY_OFFSET) {
        if (word === 0) continue;
        if (inHeap) throw new Damage(`left ${hex(word)} in ${place()}, which must be zero in a copy`);
        this.#compareValues(was, word, true, place, root);
      } else if (header === undefined || (offset > 0 && !(header & HEADER.raw))) {
        this.#compareValues(old, word, inHeap, place, root);
      } else if (word !== old) {
        throw new Damage(`changed ${place()} from ${hex(old)} to ${hex(word)}`);
      }
    }
  }
}
