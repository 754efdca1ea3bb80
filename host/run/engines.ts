/** The ways to run a program. Each loads its code only when it is chosen, so a run pays for one. */
import type { Engine, Image } from '../../emulator/engines/engine.ts';
import type { Observer } from '../../emulator/engines/isa.ts';
import type { TestBench } from '../../emulator/simulator/index.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import type { Microcode } from '../../microcode/index.ts';
import { microcodeFrom } from '../hardware/microcode.ts';
import type { EngineName } from '../options/engines.ts';

export interface Machine {
  readonly parameters: SystemParameters;
  readonly image: Image;
  /** The file of a module with replacement routines. */
  readonly microcode: string | null;
  readonly observers: readonly Observer[];
  readonly signal?: AbortSignal;
  /** Hears of a slow start. */
  readonly onProgress?: (message: string) => void;
}

export interface StartedEngine extends Engine {
  readonly bench?: TestBench;
}

/** The standard routines are not assembled here, since a saved netlist has them already. */
async function replacedMicrocode(file: string | null): Promise<Microcode | undefined> {
  return file === null ? undefined : microcodeFrom(file);
}

export const START_ENGINE: Readonly<Record<EngineName, (machine: Machine) => Promise<StartedEngine>>> = {
  async rtl({ parameters, image, microcode }) {
    const { RtlEngine } = await import('../../emulator/engines/rtl.ts');
    return new RtlEngine(parameters, image, { microcode: await replacedMicrocode(microcode) });
  },
  async isa({ parameters, image, observers }) {
    if (observers.length === 0) {
      const { TranslatingEngine } = await import('../../emulator/engines/isa/translating-engine.ts');
      return new TranslatingEngine(parameters, image);
    }
    const { IsaEngine } = await import('../../emulator/engines/isa.ts');
    return new IsaEngine(parameters, image, observers);
  },
  async lockstep({ parameters, image, microcode, observers }) {
    const { LockstepEngine } = await import('../../emulator/engines/lockstep.ts');
    return new LockstepEngine(parameters, image, { microcode: await replacedMicrocode(microcode), observers });
  },
  async verilator(machine) {
    const { parameters, image, signal, onProgress } = machine;
    const { VerilatorEngine } = await import('../../emulator/engines/verilator.ts');
    const microcode = await replacedMicrocode(machine.microcode);
    try {
      return (await VerilatorEngine.start(parameters, image, { microcode, signal, onProgress })) as Engine;
    } catch (error) {
      // A run that is interrupted during the build ends before its first cycle, which any engine can report.
      if (signal?.aborted) return START_ENGINE.rtl(machine);
      throw error;
    }
  },
};
