/** Follows each instruction down the pipeline, for the Konata viewer. Each routine of microcode is a row too. */
import { CYCLE_KINDS } from '../../hdl/processor/architecture/cycles.ts';
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { TRAP_CAUSES } from '../../hdl/processor/architecture/traps.ts';
import { SIGNALS } from '../../hdl/processor/system/signals.ts';
import { microLabels } from '../../microcode/index.ts';
import { KanataWriter } from '../../waveforms/kanata/writer.ts';
import { TextFile } from '../../waveforms/vcd/text-file.ts';
import { closeAll } from '../run/close-all.ts';
import { columns } from '../../emulator/engines/columns.ts';
import type { Output, Scene } from './scene.ts';
import { signalsOf } from './signal-names.ts';
import { reportFull } from './size-limit.ts';

const { stages, ready, trap, microcode } = SIGNALS;
const STAGES = [
  { name: 'F', ...stages.fetch, ready: ready.decode },
  { name: 'D', ...stages.decode, ready: ready.decode },
  { name: 'X', ...stages.execute, ready: ready.execute },
  { name: 'M', ...stages.memory, ready: ready.memory },
  { name: 'W', ...stages.writeBack, ready: stages.writeBack.valid },
];
const [FETCH, WRITE_BACK] = [0, STAGES.length - 1];
const [SYSTEM_CALL, DATA_CACHE] = (['systemCall', 'dataCache'] as const).map((kind) => CYCLE_KINDS.indexOf(kind));

/** More than the lines of one cycle, but for very long names. */
const CYCLE_BYTES = 4096;

interface Instruction {
  readonly id: number;
  readonly pc: number;
  /** The furthest that it has reached. One in several pieces is in two stages at once. */
  stage: number;
  retires?: boolean;
}

export function openPipelineLog(path: string, scene: Scene): Output {
  const { recordable, code, maxBytes } = scene;
  const file = new TextFile(path);
  const log = new KanataWriter(file);
  const steps = microLabels(scene.microcode);
  const sequenced = signalsOf(recordable.netlist).has(microcode.pc);
  const { paths, at } = columns({
    kind: SIGNALS.kind,
    traps: trap.valid,
    cause: trap.cause,
    running: sequenced ? microcode.running : trap.valid,
    step: sequenced ? microcode.pc : trap.valid,
  });

  let held: (Instruction | undefined)[] = [];
  let moves: boolean[] = [];
  let routine: { readonly id: number; step?: number } | undefined;
  let lastCycle = -1;
  let full = false;

  function start(pc: number): Instruction {
    const place = [code.procedureAt(pc)?.name, code.lineAt(pc)?.text].filter(Boolean).join(': ');
    return { id: log.start(`${hexWord(pc)}: ${code.instructionAt(pc) ?? '?'}`, place), pc, stage: -1 };
  }

  function followInstructions(row: Uint32Array, cycle: number): void {
    const next: typeof held = [];
    const nextMoves: boolean[] = [];
    for (let stage = WRITE_BACK; stage >= FETCH; stage--) {
      const [valid, pc, isReady] = row.subarray(paths.length + 3 * stage);
      nextMoves[stage] = Boolean(valid && isReady);
      const known = [moves[stage] ? undefined : held[stage], held[stage - 1]].find((each) => each?.pc === pc);
      // Fetch is at work during a miss, once reset has given it an address. A system call waits in the last stage.
      const waits = (stage === FETCH && cycle > 0) || (stage === WRITE_BACK && known && row[at.kind] === SYSTEM_CALL);
      if (!valid && !waits) continue;
      const instruction = (next[stage] = known ?? start(pc));
      if (stage > instruction.stage) log.enter(instruction.id, STAGES[(instruction.stage = stage)].name);
      if (stage === WRITE_BACK) instruction.retires = Boolean(valid);
    }
    for (const gone of new Set(held.toReversed())) {
      if (!gone || next.includes(gone)) continue;
      const trapped = row[at.traps] && gone === held[WRITE_BACK - 1];
      if (trapped) log.label(gone.id, ` (${TRAP_CAUSES[row[at.cause]]} trap)`);
      log.end(gone.id, gone.retires ? 'retired' : 'flushed');
    }
    [held, moves] = [next, nextMoves];
  }

  /** Konata counts every row that retires as an instruction, so a routine must end as flushed. */
  function endRoutine(): void {
    if (routine) log.end(routine.id, 'flushed');
    routine = undefined;
  }

  function followMicrocode(row: Uint32Array): void {
    if (!row[at.running]) return endRoutine();
    const step = row[at.step];
    // A cycle's kind shows in the next, so `dataCache` means that the step has just had to wait.
    if (routine?.step === step && row[at.kind] === DATA_CACHE) return;
    routine ??= { id: log.start(`microcode: ${steps[step]}`) };
    routine.step = step;
    log.enter(routine.id, 'U');
    log.label(routine.id, steps[step], 'stageTip');
  }

  const recording = recordable.record(
    [...paths, ...STAGES.flatMap(({ valid, pc, ready }) => [valid, pc, ready])],
    (row, cycle) => {
      full ||= file.bytes + CYCLE_BYTES > maxBytes;
      if (full) return;
      log.at((lastCycle = cycle));
      followInstructions(row, cycle);
      if (sequenced) followMicrocode(row);
    },
  );

  /** The format has no end for a row but these two, so what is still under way counts as flushed. */
  function finish(): void {
    log.at(lastCycle + 1);
    for (const left of new Set(held.toReversed())) {
      if (!left) continue;
      if (!left.retires) log.label(left.id, ' (unfinished)');
      log.end(left.id, left.retires ? 'retired' : 'flushed');
    }
    endRoutine();
    if (full) reportFull(path, lastCycle, scene);
  }

  return {
    get full() {
      return full;
    },
    close: () => closeAll([file, { close: finish }, recording]),
  };
}
