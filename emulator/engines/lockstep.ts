import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { watchWrites, type ByteMemory } from '../process/memory.ts';
import type { Return } from '../process/system-calls.ts';
import type { Stop } from '../model/stop.ts';
import type { Recording, TestBench } from '../simulator/index.ts';
import type { Counters, Engine, Image } from './engine.ts';
import { IsaEngine, type Observer } from './isa.ts';
import { Checker } from './lockstep/checker.ts';
import { Effects, recordEffects } from './lockstep/effects.ts';
import { RtlEngine, type RtlOptions } from './rtl.ts';

export interface LockstepOptions extends RtlOptions {
  /** These watch the model, and hear of a step once it has been checked. */
  readonly observers?: readonly Observer[];
}

/**
 * The hardware, with the instruction-level model following it. `run` throws a `Divergence` at the first difference; by
 * then the hardware itself may be some thousands of cycles further on.
 */
export class LockstepEngine implements Engine {
  readonly bench: TestBench;
  readonly memory: ByteMemory;
  readonly isa: IsaEngine;
  readonly hardware: RtlEngine;
  readonly #checker: Checker;
  readonly #recording: Recording;
  #stop: Stop | undefined;

  constructor(parameters: SystemParameters, image: Image, options: LockstepOptions = {}) {
    const rtl = (this.hardware = new RtlEngine(parameters, image, options));
    const isa = (this.isa = new IsaEngine(parameters, image));
    const effects = new Effects();
    if (image.checkpoint) effects.registers.set(isa.model.registers);
    const replaced = (parameters.units.sequencer && options.microcode?.replaced) || [];
    const checker = (this.#checker = new Checker(isa, effects, replaced, options.observers ?? []));
    this.bench = rtl.bench;
    this.#recording = recordEffects(rtl.bench, effects, replaced.length > 0, () => {
      if (this.#stop) checker.compareRegisters(-1);
      else checker.step();
    });
    this.memory = watchWrites(rtl.memory, (address, bytes) => isa.memory.writeBytes(address, bytes));
  }

  get time(): number {
    return this.hardware.time;
  }

  run(span: number): Stop | undefined {
    if (this.#stop) return this.#stop;
    this.#stop = this.hardware.run(span);
    if (this.#stop) this.#checker.stop(this.#stop, this.time);
    return this.#stop;
  }

  register(number: number): number {
    return this.hardware.register(number);
  }

  finishSystemCall(result?: Return): void {
    this.isa.finishSystemCall(result);
    this.hardware.finishSystemCall(result);
    this.#stop = undefined;
  }

  counters(): Counters {
    return this.hardware.counters();
  }

  close(): void {
    this.#recording.close();
    this.hardware.close();
  }
}
