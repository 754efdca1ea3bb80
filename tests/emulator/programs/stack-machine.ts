/** Assembly programs for a machine with the coprocessor: the tables beside the text, a heap, and a stack. */
import { LockstepEngine, type LockstepOptions } from '../../../emulator/engines/lockstep.ts';
import { SYSTEM_CALLS } from '../../../emulator/process/system-calls.ts';
import { descriptor, type FrameDescription } from '../../../hdl/processor/architecture/frames.ts';
import {
  MEMORY_MAP,
  STACK_ADDRESS,
  TABLE_OFFSETS,
  VECTOR_BYTES,
  VECTORS,
} from '../../../hdl/processor/architecture/memory-map.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { SPECIAL_REGISTERS } from '../../../hdl/processor/architecture/special-registers.ts';
import { hasCoprocessor, type Units } from '../../../hdl/processor/architecture/units.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { assemble, type Assembly } from '../../../host/assembler/assemble.ts';
import { loadConstant, op } from '../../../host/assembler/mnemonics.ts';
import { align, label, word, type Item, type Label } from '../../../host/assembler/program.ts';
import { ALL_UNITS, imageOf, machine, runToExit } from './machines.ts';

export const HEAP = MEMORY_MAP.heap;
export const HEAP_BYTES = 0x100000;
/** Not 1024: a misaligned load could then turn the base into an address in the text. */
export const STACK_BYTES = 2048;
export const BASE = STACK_ADDRESS + STACK_BYTES;
/** Leaves room for 512 bytes of frames. */
export const LIMIT = BASE - 512;
export const { heapPointer: HP, continuation: CONTINUATION } = REGISTERS;

export const exit: Item[] = [op.li(0, SYSTEM_CALLS.exit), op.sc()];

/** Empties the stack and the heap. */
export function emptyMachine(units: Units, heapLimit = HEAP + HEAP_BYTES / 2): Item[] {
  const { stackBase, stackLimit } = SPECIAL_REGISTERS;
  const limits = [...loadConstant(0, LIMIT), op.mtspr(stackLimit.number, 0), op.mtspr(stackBase.number, 1)];
  return [
    ...[...loadConstant(HP, HEAP), ...loadConstant(REGISTERS.heapLimit, heapLimit), op.li(CONTINUATION, 0)],
    ...[...loadConstant(0, BASE), op.mr(1, 0), ...(hasCoprocessor(units) ? limits : [])],
    ...[...loadConstant(0, VECTORS.bottom), op.mtlr(0)],
  ];
}

export type Handlers = Partial<Record<keyof typeof VECTORS, readonly Item[]>>;

export interface Setting extends LockstepOptions {
  readonly parameters?: Partial<SystemParameters>;
  /** A vector with no handler stops the machine with an illegal instruction. */
  readonly handlers?: Handlers;
  readonly heapLimit?: number;
}

/** One test program. Its marks are labels that put an entry in a table. */
export class StackProgram {
  readonly #tables = { frames: new Map<Label, number>(), registers: new Map<Label, number>() };
  #assembly?: Assembly;

  /** The place where a frame resumes. */
  frame(description: FrameDescription): Label {
    const place = label();
    this.#tables.frames.set(place, descriptor(description));
    return place;
  }

  /** The place of an instruction that may overflow, with these registers live. */
  live(...registers: number[]): Label {
    const place = label();
    this.#tables.registers.set(
      place,
      registers.reduce((mask, register) => (mask | (1 << register)) >>> 0, 0),
    );
    return place;
  }

  addressOf(place: Label): number {
    return this.#assembly!.addressOf(place);
  }

  /** A machine, and an image that runs `body` on it with an empty stack and an empty heap. */
  build(body: readonly Item[], { parameters, handlers = {}, heapLimit }: Setting = {}) {
    const start = label();
    const vectors = Object.keys(VECTORS).map((name) => ({ target: label(), code: handlers[name as keyof Handlers] }));
    const items = [
      ...vectors.flatMap(({ target, code }) => [code ? op.b(target) : word(0), align(VECTOR_BYTES)]),
      ...vectors.flatMap(({ target, code = [] }) => [target, ...code]),
      start,
      ...emptyMachine({ ...ALL_UNITS, ...parameters?.units }, heapLimit),
      ...body,
    ];
    const assembly = (this.#assembly = assemble([{ name: '.text', kind: 'text', address: MEMORY_MAP.text, items }]));
    const entries = (['frames', 'registers'] as const).flatMap((table) =>
      [...this.#tables[table]].map(([place, value]) => {
        const bytes = Buffer.alloc(4);
        bytes.writeUInt32BE(value);
        return { address: assembly.addressOf(place) + TABLE_OFFSETS[table], bytes, size: 4 };
      }),
    );
    const image = imageOf(assembly, assembly.addressOf(start), {
      segments: [...assembly.sections, ...entries],
      stackPointer: BASE,
      labels: new Uint8Array(assembly.sections[0].size / 4),
    });
    const system = { units: ALL_UNITS, stackCacheBytes: STACK_BYTES, memoryBytes: HEAP + HEAP_BYTES, ...parameters };
    return [machine(system), image] as const;
  }

  /** An engine that is about to run `body`. */
  load(body: readonly Item[], setting?: Setting) {
    return new LockstepEngine(...this.build(body, setting), setting);
  }

  /** Runs `body` in lockstep until it exits or ends. */
  run(body: readonly Item[], setting?: Setting): LockstepEngine {
    const engine = this.load([...body, ...exit], setting);
    runToExit(engine);
    return engine;
  }
}

export function wordsAt({ memory }: LockstepEngine, address: number, count: number): number[] {
  const bytes = Buffer.from(memory.readBytes(address, 4 * count));
  return Array.from({ length: count }, (_, i) => bytes.readUInt32BE(4 * i));
}

/** Stores words from `offset(r1)` on, through r0. */
export function fill(offset: number, words: readonly number[]): Item[] {
  return words.flatMap((value, i) => [...loadConstant(0, value), op.stw(0, offset + 4 * i, 1)]);
}
