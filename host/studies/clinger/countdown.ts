/** Runs a program as a lone thread, and looks at its stack whenever the countdown of calls ends (Clinger §10.1). */
import type { IsaEngine, Observer } from '../../../emulator/engines/isa.ts';
import { WORD_BYTES } from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { ExecutableProgram } from '../../program/program.ts';
import type { Laboratory } from '../laboratory.ts';
import type { Program } from '../programs.ts';
import { withMeasuredAs } from '../variants.ts';
import { addressOf, watch } from '../watch.ts';

/** The procedure that the thread starts in. */
const THREAD = 'whole-thread';

export interface Switch {
  /** Of the continuation. */
  readonly words: number;
  /** The fewest that it has had since the switch before. */
  readonly kept: number;
}

class SwitchWatcher implements Observer {
  readonly switches: Switch[] = [];
  readonly #start: number;
  readonly #yield: number;
  #top = 0;
  #shallowest = 0;

  constructor(program: ExecutableProgram) {
    this.#start = addressOf(program, THREAD);
    this.#yield = addressOf(program, 'yield');
  }

  retired(engine: IsaEngine, pc: number): void {
    const pointer = engine.register(REGISTERS.stack);
    // The scheduler's frames are left out, as the paper's adjustment leaves out the system's.
    if (pc === this.#start) this.#top = this.#shallowest = pointer;
    if (pointer > this.#shallowest) this.#shallowest = pointer;
    if (pc !== this.#yield) return;
    this.switches.push({
      words: (this.#top - pointer) / WORD_BYTES,
      kept: (this.#top - this.#shallowest) / WORD_BYTES,
    });
    this.#shallowest = pointer;
  }

  trapped(): void {}
}

function asThread(program: Program, quantum: number): Program {
  const thread = `(let ((result #f)) (define (${THREAD}) (set! result (let () body ...))) (run-threads ${quantum} ${THREAD}) result)`;
  return withMeasuredAs(program, thread);
}

/** The strategy is `stack`, where the whole continuation lies above r1. */
export async function taskSwitches(laboratory: Laboratory, program: Program, quantum: number): Promise<Switch[]> {
  const thread = asThread(program, quantum);
  return (await watch(laboratory, thread, { strategy: 'stack' }, (built) => new SwitchWatcher(built))).switches;
}

/** Entries to the program's own procedures and turns of its loops. The thread's first procedure is not one of them. */
export async function countActivations(laboratory: Laboratory, program: Program): Promise<number> {
  return (await taskSwitches(laboratory, program, 1)).length - 1;
}
