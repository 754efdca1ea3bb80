/** The translation of the model's `Evictor`. */
import { STACK_ADDRESS } from '../../../../hdl/processor/architecture/memory-map.ts';
import { COPY_OFFSET, HEADER, IMMEDIATES, OBJECT_ALIGNMENT } from '../../../../hdl/processor/architecture/objects.ts';
import { PAIR, TAG_MASK, TAGS, WORD_BYTES } from '../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { access, add, and, below, call, choose, equal, get, isZero, less } from '../../../wasm/code.ts';
import { NOTHING, sequence, set, shl, shr, sub, when, type Code } from '../../../wasm/code.ts';
import type { Signature } from '../../../wasm/function.ts';
import { isStackPointer, type Arena } from '../arena.ts';
import { differ, type Callee, type Procedure, type Procedures } from './procedure.ts';

/** The methods of the model's own evictor, which serve any address that is not where a sound program would have it. */
export const IMPORTED: readonly Signature[] = [
  { name: 'read', params: ['i32'], results: ['i32'] },
  { name: 'write', params: ['i32', 'i32'], results: [] },
];
const [READ, WRITE] = IMPORTED.keys();

/** Where an address is likely to be. A wrong guess only costs time. */
export type Region = 'main' | 'stack';

export const wordBytes = (count: Code): Code => shl(count, Math.log2(WORD_BYTES));
const aligned = (bytes: Code): Code => and(add(bytes, OBJECT_ALIGNMENT - 1), -OBJECT_ALIGNMENT);
export const tagOf = (word: Code): Code => and(word, TAG_MASK);

export class Evictor {
  readonly #arena: Arena;
  readonly move: Callee;

  constructor(arena: Arena, procedures: Procedures) {
    this.#arena = arena;
    this.move = procedures.define('move', (p, value) => this.#move(p, value));
  }

  read(region: Region, address: Code): Code {
    return (fn) => {
      const local = fn.local('i32');
      const { isInRegion, place } = this.#locate(region, get(local));
      const word = when(
        isInRegion,
        set(local, access('i32.load', this.#arena.words.byteOffset, place)),
        set(local, call(READ, get(local))),
      );
      sequence(set(local, address), word, get(local))(fn);
    };
  }

  write(p: Procedure, region: Region, address: Code, value: Code): void {
    const [at, word] = [p.let(address), p.let(value)];
    const { isInRegion, place } = this.#locate(region, at);
    const store = access('i32.store', this.#arena.words.byteOffset, place, word);
    const slow = call(WRITE, at, word);
    // Only the model's own store discards the translation of the code that it changes.
    p.do(when(isInRegion, region === 'main' ? when(this.#arena.slotAt(at), slow, store) : store, slow));
  }

  append(p: Procedure, words: readonly Code[], more?: { count: Code; wordAt: (index: Code) => Code }): Code {
    const start = p.let(this.#arena.get(REGISTERS.heapPointer));
    words.forEach((word, i) => this.write(p, 'main', add(start, WORD_BYTES * i), word));
    const length = p.let(words.length);
    const push = (word: Code): void => {
      this.write(p, 'main', add(start, wordBytes(length)), word);
      length.set(add(length, 1));
    };
    const index = sub(length, words.length);
    if (more) p.while(less(index, more.count), () => push(more.wordAt(index)));
    p.if(and(length, 1), () => push(0));
    p.do(this.#arena.put(REGISTERS.heapPointer, add(start, wordBytes(length))));
    return start;
  }

  follow(pointer: Code): Code {
    return this.read('stack', add(and(pointer, ~TAG_MASK), choose(equal(tagOf(pointer), TAGS.pair), PAIR.cdr, 0)));
  }

  scan(p: Procedure, start: Code): void {
    const next = p.let(start);
    p.while(below(next, this.#arena.get(REGISTERS.heapPointer)), () => {
      const word = p.let(this.read('main', next));
      p.if(
        equal(and(word, TAG_MASK | HEADER.raw), TAGS.header | HEADER.raw),
        () => next.set(add(next, aligned(add(shr(word, HEADER.sizeShift), WORD_BYTES)))),
        () => {
          p.if(isStackPointer(word), () => this.write(p, 'main', next, this.move(word)));
          next.set(add(next, WORD_BYTES));
        },
      );
    });
  }

  /** The translation of `Marks.clear`. An address in the stack is negative. */
  clearMarks(p: Procedure, address: Code, length: Code): void {
    const [next, end] = [p.let(and(address, -OBJECT_ALIGNMENT)), p.let(add(address, length))];
    p.while(and(less(next, 0), less(next, end)), () => {
      p.do(this.#arena.setMark(next, 0));
      next.set(add(next, OBJECT_ALIGNMENT));
    });
  }

  #move(p: Procedure, value: Code): Code {
    p.returnIf(isZero(isStackPointer(value)), value);
    const tag = p.let(tagOf(value));
    const address = p.let(sub(value, tag));
    const field = (offset: Code): Code => this.read('stack', add(address, offset));
    const first = p.let(field(0));
    p.if(equal(tag, TAGS.pair), () => {
      p.returnIf(equal(first, IMMEDIATES.moved), this.follow(value));
      const copy = p.let(add(this.append(p, [first, p.let(field(PAIR.cdr))]), tag));
      this.write(p, 'stack', add(address, PAIR.car), IMMEDIATES.moved);
      this.write(p, 'stack', add(address, PAIR.cdr), copy);
      p.do(this.#arena.setMark(address, 1));
      p.return(copy);
    });
    p.returnIf(differ(tagOf(first), TAGS.header), first);
    const functional = and(first, HEADER.functional);
    p.if(functional, () => p.returnIf(field(COPY_OFFSET), field(COPY_OFFSET)));
    const count = p.let(shr(add(shr(first, HEADER.sizeShift), WORD_BYTES - 1), Math.log2(WORD_BYTES)));
    const copy = p.let(add(this.append(p, [first], { count, wordAt: (i) => field(wordBytes(add(i, 1))) }), tag));
    this.write(p, 'stack', add(address, choose(functional, COPY_OFFSET, 0)), copy);
    p.do(when(functional, NOTHING, this.#arena.setMark(address, 1)));
    return copy;
  }

  /** Whether an address is that of a whole word of the region, and its place in the model's words if so. */
  #locate(region: Region, address: Code): { isInRegion: Code; place: Code } {
    const arena = this.#arena;
    if (region === 'main') return { isInRegion: arena.inMain(address, WORD_BYTES), place: address };
    const place = add(address, arena.parameters.memoryBytes - STACK_ADDRESS);
    return { isInRegion: arena.inStack(address, WORD_BYTES - 1), place };
  }
}
