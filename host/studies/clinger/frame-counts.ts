/** What Clinger's Figure 5 counts, taken from the instructions that retire. */
import type { IsaEngine, Observer } from '../../../emulator/engines/isa.ts';
import { decode } from '../../../hdl/architecture/decoding.ts';
import { WORD_BYTES } from '../../../hdl/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/architecture/registers.ts';

const CALLS: readonly string[] = ['bl', 'bcctrl'];

export class FrameCounter implements Observer {
  frames = 0;
  frameWords = 0;
  nonTailCalls = 0;
  /** By address: the words of the frame that the instruction makes, or whether it is a call. */
  readonly #kinds = new Map<number, number | boolean>();

  retired({ memory }: IsaEngine, pc: number): void {
    let kind = this.#kinds.get(pc);
    if (kind === undefined) this.#kinds.set(pc, (kind = kindOf(memory.read32(pc))));
    if (kind === true) {
      this.nonTailCalls++;
    } else if (kind !== false) {
      this.frames++;
      this.frameWords += kind;
    }
  }

  trapped(): void {}
}

function kindOf(word: number): number | boolean {
  const { spelling, operands } = decode(word)!;
  const [, displacement, base] = operands;
  return spelling === 'stwu' && base === REGISTERS.stack ? -displacement / WORD_BYTES : CALLS.includes(spelling);
}
