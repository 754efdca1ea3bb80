/** The ways to run a program. Each loads its code only when it is chosen, so a run pays for one. */
import type { Engine, Image } from '../../emulator/engines/engine.ts';
import type { Observer } from '../../emulator/engines/isa.ts';
import type { TestBench } from '../../emulator/simulator/index.ts';
import type { SystemParameters } from '../../hdl/processor/system/parameters.ts';
import { microcodeFrom } from '../hardware/microcode.ts';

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

export type EnginePart = 'clock' | 'bench' | 'model';

/** With a `clock` it runs the hardware, with a `bench` it shows signals, and with a `model` it takes observers. */
interface EngineKind extends Readonly<Partial<Record<EnginePart, true>>> {
  start(machine: Machine): Promise<StartedEngine>;
}

export const ENGINE_NAMES = ['rtl', 'isa', 'lockstep', 'verilator'] as const;

export type EngineName = (typeof ENGINE_NAMES)[number];

export const ENGINES: Readonly<Record<EngineName, EngineKind>> = {
  rtl: {
    clock: true,
    bench: true,
    async start({ parameters, image, microcode }) {
      const { RtlEngine } = await import('../../emulator/engines/rtl.ts');
      return new RtlEngine(parameters, image, { microcode: await microcodeFrom(microcode) });
    },
  },
  isa: {
    model: true,
    async start({ parameters, image, observers }) {
      if (observers.length === 0) {
        const { TranslatingEngine } = await import('../../emulator/engines/isa/translating-engine.ts');
        return new TranslatingEngine(parameters, image);
      }
      const { IsaEngine } = await import('../../emulator/engines/isa.ts');
      return new IsaEngine(parameters, image, observers);
    },
  },
  lockstep: {
    clock: true,
    bench: true,
    model: true,
    async start({ parameters, image, microcode, observers }) {
      const { LockstepEngine } = await import('../../emulator/engines/lockstep.ts');
      return new LockstepEngine(parameters, image, { microcode: await microcodeFrom(microcode), observers });
    },
  },
  verilator: {
    clock: true,
    async start(machine) {
      const { parameters, image, signal, onProgress } = machine;
      const { VerilatorEngine } = await import('../../emulator/engines/verilator.ts');
      const microcode = await microcodeFrom(machine.microcode);
      try {
        return (await VerilatorEngine.start(parameters, image, { microcode, signal, onProgress })) as Engine;
      } catch (error) {
        // A run that is interrupted during the build ends before its first cycle, which any engine can report.
        if (signal?.aborted) return ENGINES.rtl.start(machine);
        throw error;
      }
    },
  },
};

export function enginesWith(part: EnginePart): EngineName[] {
  return ENGINE_NAMES.filter((name) => ENGINES[name][part]);
}
