/** Follows the registers and the memory through each cycle, and says in words what changes. */
import { WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { Activity } from '../../../hdl/processor/architecture/traps.ts';
import type { Engine } from '../../../emulator/engines/engine.ts';
import { isEvent } from '../../options/triggers.ts';
import { formatCount } from '../../output/text-table.ts';
import type { CodeMap } from '../../program/code-map.ts';
import { Boxes, type Field } from './boxes.ts';
import type { Box, Cell, Register, Value } from './film.ts';
import { Frames, LARGEST_PUSH, MOST_FRAMES } from './frames.ts';
import { Objects } from './objects.ts';
import { Registers } from './registers.ts';
import type { Words } from './words.ts';

/** What the signals say of one cycle. */
export interface Happenings {
  readonly activity: Activity;
  /** The latest instruction to retire or trap. */
  readonly pc: number;
  readonly retires: boolean;
  readonly link: number;
  readonly register?: readonly [number: number, bits: number];
  /** The value that a trap objects to. */
  readonly culprit?: number;
  /** The addresses of whole words. */
  readonly reads: readonly number[];
  readonly writes: readonly number[];
  /** The user wrote the instruction in the memory stage. */
  readonly isUsers: boolean;
}

interface Found {
  readonly box: Box;
  readonly cell: Cell;
}

/** As the window begins, pointers are followed from this many of the youngest frames. */
const NEAR_FRAMES = 32;

export class Survey {
  readonly #words: Words;
  readonly #first: number;
  readonly #isScheme: boolean;
  readonly #boxes: Boxes;
  readonly #registers: Registers;
  readonly #frames: Frames;
  readonly #objects: Objects | undefined;
  /** By an instruction's address, the registers in which it leaves new objects. */
  readonly #allocations = new Map<number, number[]>();
  #previous: Happenings | undefined;
  #collectionBegan = 0;

  /** Its window begins with the cycle `first`. It must see each cycle while memory is as that cycle has left it. */
  constructor(engine: Engine, code: CodeMap, words: Words, first: number) {
    const { info } = code.program;
    this.#words = words;
    this.#first = first;
    this.#isScheme = info !== undefined;
    this.#boxes = new Boxes(words, first);
    this.#registers = new Registers(engine, words, this.#isScheme);
    this.#frames = new Frames(this.#boxes, words, code, this.#registers.bits);
    this.#objects = info && new Objects(this.#boxes, words, this.#frames, this.#registers.bits, info);
    for (const { address, register } of info?.allocations ?? []) {
      this.#allocations.set(address, [...(this.#allocations.get(address) ?? []), register]);
    }
  }

  get boxes(): Box[] {
    return this.#boxes.seen;
  }

  get registers(): Register[] {
    return this.#registers.all;
  }

  get warnings(): string[] {
    return this.#frames.isTooDeep ? [`Only the youngest ${formatCount(MOST_FRAMES)} frames are here.`] : [];
  }

  /** Gives a sentence for each change that is worth one. */
  note(cycle: number, now: Happenings): string[] {
    const { activity, pc, retires, link, register, culprit, reads, writes } = now;
    const [frames, objects] = [this.#frames, this.#objects];
    const inProgram = retires && !isEvent(activity);
    this.#boxes.cycle = cycle;
    for (const address of writes) this.#boxes.noteWrite(address);
    if (!this.#previous || cycle === this.#first) frames.search(pc, link);
    if (cycle === this.#first) this.#begin();
    if (activity !== this.#previous?.activity) this.#changeActivity(cycle, activity);
    this.#previous = now;

    if (inProgram) frames.reached(pc);
    if (inProgram && activity === 'program') frames.retired();
    const said = register ? [this.#writeRegister(cycle, ...register, now)] : [];
    if (cycle >= this.#first) this.#registers.noteLink(cycle, link);
    if (inProgram && link === pc + 4) frames.reached(link);
    for (const number of (retires && this.#allocations.get(pc)) || []) objects!.allocated(this.#registers.bits[number]);
    for (const address of writes) {
      objects?.written(address);
      this.#boxes.refresh(address);
    }
    if (cycle < this.#first) return [];

    // The library's variables would crowd out the user's.
    for (const address of now.isUsers || !this.#isScheme ? [...reads, ...writes] : writes) this.#coverWord(address);
    const used = [...reads, ...writes].map((address) => this.#cellAt(address));
    const values = used.flatMap((found) => found?.cell.values.values.at(-1) ?? []);
    if (register) values.push(this.#registers.value(register[0]));
    if (culprit !== undefined) values.push(this.#words.read(culprit, 'value'));
    for (const value of values) objects?.follow(value);
    const stores = writes.map((address, i) => this.#storeText(address, used[reads.length + i]));
    const note = used.slice(0, reads.length).find((found) => found?.cell.values.values.at(-1)!.role === 'note');
    if (note) stores.push(`The note in the old ${note.box.title} is read.`);
    return [...stores, ...said].filter((sentence) => sentence !== undefined);
  }

  #begin(): void {
    this.#registers.begin(this.#first);
    this.#objects?.keepGlobals();
    const stack = this.#boxes.present.filter(({ region }) => region === 'stack').sort((a, b) => a.address - b.address);
    this.#followFrom(stack.slice(0, NEAR_FRAMES));
    for (const { drawn, values } of this.registers) if (drawn) this.#objects?.follow(values.values[0]);
  }

  #followFrom(boxes: readonly Box[]): void {
    for (const { values } of boxes.flatMap(({ cells }) => cells)) this.#objects?.follow(values.values.at(-1)!);
  }

  #changeActivity(cycle: number, activity: Activity): void {
    const ended = this.#previous?.activity;
    if (activity === 'collection') this.#collectionBegan = cycle;
    if (!ended || !isEvent(ended)) return;
    this.#objects?.settle(ended === 'collection' ? this.#collectionBegan : undefined);
    if (ended === 'collection') this.#followFrom(this.#boxes.present.filter(({ region }) => region === 'globals'));
    if (ended !== 'eviction' && ended !== 'forwarding') this.#frames.doubt();
  }

  #writeRegister(cycle: number, number: number, bits: number, { pc, activity }: Happenings): string | undefined {
    const old = this.#registers.value(number);
    const value = this.#registers.write(number, bits, cycle >= this.#first ? cycle : undefined);
    if (number === REGISTERS.heapPointer) this.#objects?.heapPointerMoved(old.bits);
    const moved = number === REGISTERS.stack ? this.#frames.moved(old.bits, pc, activity) : undefined;
    if (moved !== undefined) return moved;
    if (value.target !== undefined && this.#copyOf(old) === value.target) {
      return `r${number} now points at the copy, at ${value.text}.`;
    }
    return `r${number} ← ${value.text}.`;
  }

  #copyOf({ target }: Value): number | undefined {
    const box = target === undefined ? undefined : this.#boxes.overlapping(target).at(0);
    // The note is in the first word or the second.
    const first = box?.cells.slice(0, 2).map(({ values }) => values.values.at(-1)!);
    return first?.findLast(({ role }) => role === 'note')?.target;
  }

  /** A variable gets a box when it is first used, and so does any word of a C program that is not near its stack. */
  #coverWord(address: number): void {
    if (this.#boxes.overlapping(address).length > 0) return;
    if (this.#objects) return this.#objects.addGlobal(address, this.#first);
    if (address >= this.#registers.bits[REGISTERS.stack] - LARGEST_PUSH) return;
    const shape = { kind: 'word', region: 'heap', title: '', address, bytes: WORD_BYTES } as const;
    const field = (): Field => [this.#words.name(address), 'unknown'];
    this.#boxes.add(shape, { used: WORD_BYTES, field }, Math.max(this.#first, this.#boxes.writtenAt(address)));
  }

  #cellAt(address: number): Found | undefined {
    const box = this.#boxes.overlapping(address).at(0);
    const cell = box && this.#boxes.cell(box, address);
    return cell && { box, cell };
  }

  #storeText(address: number, found?: Found): string {
    if (!found) return `${this.#words.place(address)} ← ${this.#words.read(this.#words.at(address), 'unknown').text}.`;
    const { box, cell } = found;
    const { text, role, target } = cell.values.values.at(-1)!;
    if (box.kind === 'word') return `${cell.name} ← ${text}.`;
    const whole = box.kind === 'frame' ? `the frame of ${box.title}` : `the ${box.title} at ${box.place}`;
    if (cell.name === 'header' && box.from === this.#boxes.cycle) return `A ${box.title} begins at ${box.place}.`;
    if (role !== 'note') return `In ${whole}, ${cell.name} ← ${text}.`;
    return target === undefined
      ? `The old ${box.title} is marked as moved.`
      : `The old ${box.title} gets a forwarding note: its copy is at ${text}.`;
  }
}
