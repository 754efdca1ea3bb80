/** Drives an engine to the end of its program, and serves its system calls. */
import { setImmediate } from 'node:timers/promises';
import { TroViolation } from '../../emulator/observers/tro-checker.ts';
import type { Engine } from '../../emulator/engines/engine.ts';
import {
  BROKEN_PIPE_STATUS,
  REGION_CALL,
  SYSTEM_CALLS,
  type SystemCalls,
} from '../../emulator/process/system-calls.ts';
import { describeStop, type Stop } from '../../emulator/model/stop.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { ClosedPipe, WriteError } from '../../waveforms/vcd/output-file.ts';
import { EXIT_STATUS } from './exit-status.ts';
import type { Regions } from './region.ts';
import type { Ending } from './statistics.ts';
import type { ProgramStreams } from './streams.ts';

/** Long enough to hide the cost of a call, and short enough to notice Ctrl-C soon while every signal is dumped. */
const SPAN = 1 << 13;
const MILLISECONDS_BETWEEN_PAUSES = 50;

export interface End {
  readonly ending: Ending;
  readonly status: number;
  /** Why the run ended, unless the program ended it. */
  readonly message?: string;
  /** How the machine stopped at the fault, if it did. */
  readonly stop?: Stop;
  /** The instruction at which a checker found the fault, if one did. */
  readonly pc?: number;
}

export interface Execution {
  readonly engine: Engine;
  readonly system: SystemCalls;
  readonly regions: Regions;
  readonly streams: ProgramStreams;
  readonly maxCycles: number;
  readonly signal?: AbortSignal;
}

export async function execute(execution: Execution): Promise<End> {
  return (await drive(execution, false))!;
}

/** Gives nothing if the program is about to start a measured region, whose system call is then still to be made. */
export function executeToRegion(execution: Execution): Promise<End | undefined> {
  return drive(execution, true);
}

async function drive(execution: Execution, toRegion: boolean): Promise<End | undefined> {
  const { engine, maxCycles, signal } = execution;
  let stop: Stop | undefined;
  let nextPause = 0;
  try {
    while (!signal?.aborted) {
      if (engine.time >= maxCycles) {
        const message = `stopped at the limit of --max-cycles ${maxCycles}`;
        return { ending: 'cycle-limit', status: EXIT_STATUS.cycleLimit, message };
      }
      stop = engine.run(Math.min(engine.span ?? SPAN, maxCycles - engine.time));
      if (stop) {
        if (stop.reason !== 'system-call') {
          return { ending: 'fault', status: EXIT_STATUS.fault, message: describeStop(stop), stop };
        }
        if (toRegion && engine.register(0) === REGION_CALL && engine.register(3) === 1) return undefined;
        const status = await serve(execution, stop.pc);
        if (status !== undefined) return { ending: 'exit', status };
        stop = undefined;
      }
      // Signal handlers and timers run only when the event loop does.
      if (performance.now() >= nextPause) {
        await setImmediate();
        nextPause = performance.now() + MILLISECONDS_BETWEEN_PAUSES;
      }
    }
    return { ending: 'interrupted', status: EXIT_STATUS.interrupted, message: 'interrupted' };
  } catch (error) {
    if (error instanceof ClosedPipe) return { ending: 'interrupted', status: BROKEN_PIPE_STATUS };
    if (!(error instanceof UserError) || error instanceof WriteError) throw error;
    return {
      ending: 'fault',
      status: EXIT_STATUS.fault,
      message: error.message,
      ...(error instanceof TroViolation ? { pc: error.pc } : { stop }),
    };
  }
}

/** Returns the exit status, if the call ends the program. */
async function serve({ engine, system, regions, streams, signal }: Execution, pc: number): Promise<number | undefined> {
  const [number, ...args] = [0, 3, 4, 5, 6].map((register) => engine.register(register));
  regions.notePause();
  if (number === REGION_CALL) return void regions.serve(args[0]);
  if (number === SYSTEM_CALLS.read && system.isStandardInput(args[0])) {
    await streams.awaitInput?.(args[2], signal);
    if (signal?.aborted) return undefined;
  }
  const outcome = system.call(number, args, pc);
  engine.finishSystemCall(outcome.kind === 'return' ? outcome : undefined);
  return outcome.kind === 'exit' ? outcome.status : undefined;
}
