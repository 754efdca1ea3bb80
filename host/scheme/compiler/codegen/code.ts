/** Instructions on their way to the assembler, with what the linker's tables will say about them. */
import { MEMORY_MAP } from '../../../../hdl/processor/architecture/memory-map.ts';
import { REGISTERS } from '../../../../hdl/processor/architecture/registers.ts';
import { ACTIVITIES, LABEL, type Activity } from '../../../../hdl/processor/architecture/traps.ts';
import { loadAddress, loadConstant, op } from '../../../assembler/mnemonics.ts';
import { label, type Instruction, type Label } from '../../../assembler/program.ts';
import { isSigned16 } from '../flow/operations.ts';
import type { Linkage } from '../linkage.ts';
import type { EvictionReason } from '../program-info.ts';
import type { Place } from '../tree/tree.ts';
import { HANDLER_LINK } from './conventions.ts';
import type { Frame, Site } from './frame.ts';

export interface Notes {
  /** The instruction can trap here. */
  readonly site?: Site;
  /** Code can resume just after the instruction. */
  readonly siteAfter?: Site;
  /** Added to the `LABEL` byte. */
  readonly flags?: number;
  /** The register that now points at a new object. */
  readonly allocates?: number;
  readonly evicts?: EvictionReason;
  /** The slot that it loads or stores. */
  readonly slot?: number;
}

export interface Emitted extends Instruction {
  readonly at: Place;
  /** The activity of the `LABEL` byte. */
  readonly activity: number;
  readonly notes: Notes | undefined;
}

export type Line = Emitted | Label;

export class Code {
  readonly linkage: Linkage;
  /** Where instructions go now. */
  lines: Line[] = [];
  /** The slow paths of checks. */
  asides: Line[] = [];
  at: Place;
  /** Goes with the next instruction. */
  remark: string | undefined;
  #activity: number;
  readonly #late: (() => void)[] = [];

  constructor(linkage: Linkage, activity = 0) {
    this.linkage = linkage;
    this.#activity = activity;
  }

  emit({ kind, spelling, operands }: Instruction, notes?: Notes): void {
    this.lines.push({ kind, spelling, operands, at: this.at, activity: this.#activity, notes, remark: this.remark });
    this.remark = undefined;
  }

  emitAll(instructions: readonly Instruction[]): void {
    for (const instruction of instructions) this.emit(instruction);
  }

  /** An instruction whose operands depend on the size that a frame will come to. */
  sized(frame: Frame, make: (bytes: number) => Instruction, notes?: Notes): void {
    this.emit(make(0), notes);
    const emitted = this.lines.at(-1)!;
    this.#late.push(() => Object.assign(emitted, { operands: make(frame.bytes).operands }));
  }

  /** Once no frame can grow. */
  settle(): void {
    for (const patch of this.#late) patch();
  }

  /** Defines a label here. */
  mark(place = label()): Label {
    this.lines.push(place);
    return place;
  }

  /** Emits code out of the way, and gives its label. */
  aside(emit: () => void): Label {
    const { lines } = this;
    this.lines = [];
    const start = this.mark();
    emit();
    this.asides.push(...this.lines);
    this.lines = lines;
    return start;
  }

  /** Emits code that the counters will charge to an activity. */
  during(activity: Activity | 'inherited', emit: () => void): void {
    const outer = this.#activity;
    this.#activity = activity === 'inherited' ? LABEL.inherited : ACTIVITIES.indexOf(activity);
    emit();
    this.#activity = outer;
  }

  load(register: number, value: number | Label): void {
    if (typeof value !== 'number') return this.emitAll(loadAddress(register, value));
    const offset = value - MEMORY_MAP.statics;
    if (isSigned16(offset)) this.emit(op.addi(register, REGISTERS.statics, offset));
    else this.emitAll(loadConstant(register, value));
  }

  move(to: number, from: number): void {
    if (to !== from) this.emit(op.mr(to, from));
  }

  /** Collects if the heap is over its limit. The reserve above that has room for any one inline allocation. */
  testHeapLimit(site: Site): void {
    const done = label();
    const full = this.aside(() =>
      this.during('collection', () => {
        this.callHandler(this.linkage.routine('%collect'), site);
        this.emit(op.b(done));
      }),
    );
    this.emitAll([op.cmplw(REGISTERS.heapPointer, REGISTERS.heapLimit), op.bgt(full)]);
    this.mark(done);
  }

  /** A call that keeps the program's registers, the link register included. */
  callHandler(handler: Label, site: Site, evicts?: EvictionReason): void {
    if (!site.frame) this.emit(op.mflr(HANDLER_LINK));
    this.emit(op.bl(handler), { siteAfter: site, evicts });
    if (!site.frame) this.emit(op.mtlr(HANDLER_LINK));
  }
}

export const STORES_VALUE: Notes = { flags: LABEL.storesValue };
export const COUNTED: Notes = { flags: LABEL.entry };
