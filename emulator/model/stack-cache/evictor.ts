import { COPY_OFFSET, HEADER, IMMEDIATES, objectBytes, PAIR } from '../../../hdl/processor/architecture/objects.ts';
import { TAG_MASK, TAGS, WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { Processor } from '../processor.ts';
import { isStackPointer, type Marks } from './marks.ts';

/**
 * Moves objects from the stack cache to the heap: _move_ and _scan_ in docs/coprocessor.md. Words and addresses are
 * signed, since V8 would allocate an unsigned address in the stack.
 */
export class Evictor {
  readonly #cpu: Processor;
  readonly #marks: Marks;

  constructor(cpu: Processor, marks: Marks) {
    this.#cpu = cpu;
    this.#marks = marks;
  }

  read(address: number): number {
    const { memory } = this.#cpu;
    const index = memory.alignedIndexOf(address | 0);
    return index < 0 ? this.#cpu.load(address >>> 0, 4) : memory.words[index] | 0;
  }

  write(address: number, value: number): void {
    const cpu = this.#cpu;
    const index = cpu.memory.alignedIndexOf(address | 0);
    if (index < 0) return cpu.store(address >>> 0, 4, value);
    cpu.onStore?.(address >>> 0, 4);
    cpu.memory.words[index] = value;
  }

  /** Adds words to the heap, then any `more`, padded to a doubleword, and returns their address. */
  append(words: readonly number[], more?: { count: number; wordAt: (index: number) => number }): number {
    const registers = this.#cpu.state;
    const start = registers[REGISTERS.heapPointer];
    let length = 0;
    for (const word of words) this.write(start + WORD_BYTES * length++, word);
    for (let i = 0; more && i < more.count; i++) this.write(start + WORD_BYTES * length++, more.wordAt(i));
    if (length % 2 === 1) this.write(start + WORD_BYTES * length++, 0);
    registers[REGISTERS.heapPointer] += WORD_BYTES * length;
    return start;
  }

  /** The pointer to the copy of a marked object. */
  follow(pointer: number): number {
    return this.read((pointer & ~TAG_MASK) + ((pointer & TAG_MASK) === TAGS.pair ? PAIR.cdr : 0));
  }

  move(value: number): number {
    if (!isStackPointer(value)) return value;
    const tag = value & TAG_MASK;
    const address = value - tag;
    const first = this.read(address);
    if (tag === TAGS.pair) {
      if (first === IMMEDIATES.moved) return this.follow(value);
      const copy = this.append([first, this.read(address + PAIR.cdr)]) + tag;
      this.write(address + PAIR.car, IMMEDIATES.moved);
      this.write(address + PAIR.cdr, copy);
      this.#marks.set(address);
      return copy;
    }
    if ((first & TAG_MASK) !== TAGS.header) return first;
    const functional = (first & HEADER.functional) !== 0;
    if (functional && this.read(address + COPY_OFFSET) !== 0) return this.read(address + COPY_OFFSET);
    const count = Math.ceil((first >>> HEADER.sizeShift) / WORD_BYTES);
    const copy = this.append([first], { count, wordAt: (i) => this.read(address + WORD_BYTES * (i + 1)) }) + tag;
    this.write(address + (functional ? COPY_OFFSET : 0), copy);
    if (!functional) this.#marks.set(address);
    return copy;
  }

  scan(start: number): void {
    for (let next = start; next >>> 0 < this.#cpu.registers[REGISTERS.heapPointer];) {
      const word = this.read(next);
      if ((word & TAG_MASK) === TAGS.header && word & HEADER.raw) {
        next += objectBytes(word >>> HEADER.sizeShift);
      } else {
        if (isStackPointer(word)) this.write(next, this.move(word));
        next += WORD_BYTES;
      }
    }
  }
}
