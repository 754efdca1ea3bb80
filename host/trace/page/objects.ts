/** Finds the objects that a window has to do with: those that are made or copied in it, and those that it points at. */
import { HEAP_FRAME } from '../../../hdl/processor/architecture/frames.ts';
import { MEMORY_MAP } from '../../../hdl/processor/architecture/memory-map.ts';
import { CLOSURE, COPY_OFFSET, HEADER, IMMEDIATES } from '../../../hdl/processor/architecture/objects.ts';
import { OBJECT_ALIGNMENT, objectBytes, PAIR, POINTER_BIT } from '../../../hdl/processor/architecture/objects.ts';
import { TAG_MASK, TAGS, WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { ProgramInfo } from '../../scheme/compiler/program-info.ts';
import { heapLayout } from '../../scheme/compiler/link/heap.ts';
import { addressOf } from '../read-value.ts';
import { endOf, FIRST_WORDS, type Boxes, type Layout } from './boxes.ts';
import { record, type Box, type Value } from './film.ts';
import type { Frames } from './frames.ts';
import { isHeader, payloadBytes, typeOf, type Words } from './words.ts';

/** How many pointers are followed from one that the machine has used. */
const DEPTH = 2;

/** The globals whose values from before the window are kept, in case it overwrites them. */
const EARLY_GLOBALS = 4096;

function layoutOf(header: number): Layout {
  const type = typeOf(header);
  const field: Layout['field'] = (offset) => {
    if (offset === 0) return ['header', 'header'];
    if (header & HEADER.functional && offset === COPY_OFFSET) return ['copy', 'note'];
    if (type === 'closure' && offset === CLOSURE.code) return ['code', 'code'];
    if (type === 'frame' && offset === HEAP_FRAME.next) return ['next', 'link'];
    if (type === 'frame' && offset === HEAP_FRAME.resume) return ['resume', 'code'];
    if (type === 'vector' || type === 'string') {
      return [`[${offset / WORD_BYTES - 1}]`, type === 'string' ? 'character' : 'value'];
    }
    return [`+${offset}`, header & HEADER.raw ? 'raw' : type === 'continuation' ? 'unknown' : 'value'];
  };
  return { used: WORD_BYTES + payloadBytes(header), field };
}

export class Objects {
  readonly #boxes: Boxes;
  readonly #words: Words;
  readonly #frames: Frames;
  readonly #registers: Uint32Array;
  /** Nothing that is complete lies within this distance above r31. */
  readonly #reserve: number;
  /** Where the next object in the heap will start. A routine of the coprocessor runs ahead of r31. */
  #next: number;
  #collected = 0;
  #earlyGlobals: number[] = [];

  /** The caller keeps `registers` up to date. */
  constructor(boxes: Boxes, words: Words, frames: Frames, registers: Uint32Array, { target }: ProgramInfo) {
    this.#boxes = boxes;
    this.#words = words;
    this.#frames = frames;
    this.#registers = registers;
    const { space, usable } = heapLayout(target);
    this.#reserve = space - usable;
    this.#next = registers[REGISTERS.heapPointer];
  }

  /** The window is about to begin. */
  keepGlobals(): void {
    const address = (i: number): number => MEMORY_MAP.statics + i * WORD_BYTES;
    this.#earlyGlobals = Array.from({ length: EARLY_GLOBALS }, (_, i) => this.#words.at(address(i)));
  }

  heapPointerMoved(previous: number): void {
    this.#next = this.#registers[REGISTERS.heapPointer];
    // A collector turns to another space only when it has done with the frames that it has spilled.
    if (this.#next < previous || this.#next > previous + this.#reserve) this.#frames.forgetPopped();
  }

  /** Compiled code has made an object. */
  allocated(pointer: number): void {
    const address = addressOf(pointer);
    const region = this.#words.regionOf(address);
    const isNew = region === 'heap' ? this.#objectAt(address)?.address !== address : region === 'stack';
    if (isNew) this.#add(address, (pointer & TAG_MASK) === TAGS.pair ? undefined : this.#words.at(address));
  }

  /** A word has been written. That may begin an object, to which nothing points as yet. */
  written(address: number): void {
    const region = this.#words.regionOf(address);
    const [word, known] = [this.#words.at(address), this.#objectAt(address)];
    const start = address - (address % OBJECT_ALIGNMENT);
    const isBlank = (offset: number): boolean => this.#boxes.writtenAt(start + offset) <= this.#collected;
    if (address === start && isHeader(word) && typeOf(word) && this.#mayStartAt(address, word, known)) {
      const box = this.#add(address, word, { isGarbage: isBlank });
      if (address === this.#next) this.#next = endOf(box);
    } else if (region === 'heap' && start === this.#next && !known && !isBlank(PAIR.car)) {
      // A handler may put a zero just past an object, in case that is its padding.
      if (word !== 0 || address !== start) this.#next = endOf(this.#add(start, undefined, { isGarbage: isBlank }));
    }
  }

  /** The window reads or writes this word, which is in no box. */
  addGlobal(address: number, first: number): void {
    if (this.#words.regionOf(address) !== 'globals') return;
    const early = this.#earlyGlobals.at((address - MEMORY_MAP.statics) / WORD_BYTES);
    const shape = { kind: 'word', region: 'globals', title: '', address, bytes: WORD_BYTES } as const;
    const layout: Layout = { used: WORD_BYTES, field: () => [this.#words.name(address), 'value'] };
    const { values } = this.#boxes.add(shape, layout, early === undefined ? undefined : first).cells[0];
    if (early === undefined || values.cycles[0] === first) return;
    const [written, latest] = [values.cycles.pop()!, values.values.pop()!];
    record(values, first, this.#words.read(early, 'value'));
    record(values, written, latest);
    this.follow(values.values[0]);
  }

  /** Makes sure of a box for what a value points at, and for what that leads to. */
  follow({ bits, target }: Value, depth = DEPTH): void {
    if (target === undefined || !(bits & POINTER_BIT) || depth === 0) return;
    const box = this.#objectAt(target) ?? this.#discover(target, bits & TAG_MASK);
    if (box?.address !== target) return;
    for (const { values } of box.cells.slice(0, FIRST_WORDS)) this.follow(values.values.at(-1)!, depth - 1);
  }

  /** A handler has ended. What it began above r31 is no object, and neither is what a collection has left behind. */
  settle(collectedSince?: number): void {
    const heapPointer = this.#registers[REGISTERS.heapPointer];
    const abandoned =
      collectedSince === undefined
        ? this.#boxes.overlapping(heapPointer, OBJECT_ALIGNMENT).filter(({ address }) => address >= heapPointer)
        : this.#boxes.present.filter((box) => this.#boxes.writtenAt(box.address) < collectedSince || box.moved);
    for (const box of abandoned) if (box.region === 'heap') this.#boxes.remove(box);
    if (collectedSince !== undefined) this.#collected = this.#boxes.cycle;
    this.#next = heapPointer;
  }

  #objectAt(address: number): Box | undefined {
    return this.#boxes.overlapping(address).find(({ kind }) => kind === 'object');
  }

  /** In a frame, an object counts once it is complete. A header may also be written again, with other flags. */
  #mayStartAt(address: number, header: number, known?: Box): boolean {
    const region = this.#words.regionOf(address);
    if (region !== 'heap' && !(region === 'stack' && this.#frames.style === 'objects')) return false;
    if (!known) return true;
    const isSame = known.title === typeOf(header) && known.bytes === objectBytes(payloadBytes(header));
    return known.address === address && !isSame;
  }

  /** A register may hold a raw word or a dead pointer, so the object must look right and lie where one can. */
  #discover(address: number, tag: number): Box | undefined {
    const ahead = address - this.#registers[REGISTERS.heapPointer];
    const inStack = this.#words.regionOf(address) === 'stack';
    if (inStack ? !this.#frames.mayHoldOldObject(address) : ahead >= 0 && ahead < this.#reserve) return undefined;
    const first = this.#words.at(address);
    const header = tag === TAGS.pair ? undefined : first & POINTER_BIT ? this.#words.at(addressOf(first)) : first;
    if (header === undefined ? isHeader(first) : !isHeader(header) || !typeOf(header)) return undefined;
    const bytes = header === undefined ? PAIR.bytes : objectBytes(payloadBytes(header));
    const around = this.#boxes.overlapping(address, bytes);
    if (around.some(({ kind }) => kind === 'object')) return undefined;
    // It has been as it is now since it was last written, unless the stack has been reused without a write.
    const earliest = inStack ? (around.at(0)?.from ?? this.#boxes.cycle) : this.#collected;
    const box = this.#add(address, header, {}, Math.max(earliest, this.#boxes.writtenAt(address, bytes)));
    if (inStack) box.popped = around.at(0)?.popped;
    return box;
  }

  /** A pair has no header. */
  #add(address: number, header: number | undefined, more: Pick<Layout, 'isGarbage'> = {}, from?: number): Box {
    const cdrReading = (): 'note' | 'value' => (this.#words.at(address) === IMMEDIATES.moved ? 'note' : 'value');
    const pair: Layout = {
      used: PAIR.bytes,
      field: (offset) => (offset === PAIR.car ? ['car', 'value'] : ['cdr', cdrReading()]),
    };
    const [title, layout] = header === undefined ? ['pair', pair] : [typeOf(header) ?? 'object', layoutOf(header)];
    const bytes = objectBytes(layout.used - WORD_BYTES);
    for (const box of this.#boxes.overlapping(address, bytes)) if (box.kind === 'object') this.#boxes.remove(box);
    const region = this.#words.regionOf(address)!;
    return this.#boxes.add({ kind: 'object', region, title, address, bytes }, { ...layout, ...more }, from);
  }
}
