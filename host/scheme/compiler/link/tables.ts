/** Reads the notes on the assembled instructions into the tables of the target and of the tools. */
import { DESCRIPTOR, descriptor } from '../../../../hdl/processor/architecture/frames.ts';
import { MEMORY_MAP, VECTORS } from '../../../../hdl/processor/architecture/memory-map.ts';
import type { Assembly } from '../../../assembler/assemble.ts';
import type { Label } from '../../../assembler/program.ts';
import type { Emitted } from '../codegen/code.ts';
import type { Site } from '../codegen/frame.ts';
import type { EvictionReason } from '../program-info.ts';
import type { ReturnPlace } from './places.ts';
import type { ProcedureCode } from './procedure-code.ts';

export class Tables {
  /** Parallel to the text: see `TABLE_OFFSETS`. */
  readonly frames: DataView;
  readonly registers: DataView;
  readonly labels: Uint8Array;
  readonly procedures: { name: string; address: number; library: boolean }[] = [];
  readonly allocations: { address: number; register: number }[] = [];
  readonly evictions: { address: number; reason: EvictionReason }[] = [];
  readonly places: ReturnPlace[] = [];
  readonly #addressOf: (label: Label) => number;

  /** `starts` gives the procedure that begins at an index of the section's items. */
  constructor(
    { sections: [{ items, offsets, size }], addressOf }: Assembly,
    starts: ReadonlyMap<number, ProcedureCode>,
  ) {
    this.#addressOf = addressOf;
    this.frames = new DataView(new ArrayBuffer(size));
    this.registers = new DataView(new ArrayBuffer(size));
    this.labels = new Uint8Array(size / 4);
    // No frame is described there. The flag sends the software handler of a result down its general path.
    this.frames.setUint32(VECTORS.bottom - MEMORY_MAP.text, DESCRIPTOR.transparent);
    let procedure = '';
    items.forEach((item, i) => {
      const started = starts.get(i);
      if (started) {
        procedure = started.name;
        this.procedures.push({ name: procedure, address: MEMORY_MAP.text + offsets[i], library: started.library });
      }
      if (item.kind === 'instruction') this.#enter(item as Emitted, offsets[i], offsets[i + 1], procedure);
    });
  }

  #enter({ activity, notes, at }: Emitted, start: number, end: number, procedure: string): void {
    this.labels.fill(activity | (notes?.flags ?? 0), start / 4, end / 4);
    if (!notes) return;
    const address = MEMORY_MAP.text + start;
    if (notes.site) this.#describe(start, notes.site);
    if (notes.siteAfter) this.#describe(end, notes.siteAfter);
    if (at && (notes.site || notes.siteAfter))
      this.places.push({ address: notes.site ? address : MEMORY_MAP.text + end, at, procedure });
    if (notes.allocates !== undefined) this.allocations.push({ address, register: notes.allocates });
    if (notes.evicts) this.evictions.push({ address, reason: notes.evicts });
  }

  /** Where a call returns to an instruction that can trap, the call's expectation stays. */
  #describe(offset: number, { frame, slots, registers, expectation, transparent, alternative }: Site): void {
    const expected = this.frames.getUint32(offset) & DESCRIPTOR.expectationMask;
    const word = frame ? descriptor({ bytes: frame.bytes, live: slots, expectation, transparent }) : 0;
    this.frames.setUint32(offset, word | expected);
    this.registers.setUint32(offset, alternative ? this.#addressOf(alternative) : registers);
  }
}
