/** Runs a program on the hardware, and lists its pauses as the monitor measures them for `longestPause`. */
import type { BenchEngine } from '../../../emulator/engines/history.ts';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { REGION_CALL } from '../../../emulator/process/system-calls.ts';
import type { BenchCondition } from '../../../emulator/simulator/index.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { ACTIVITIES, type Activity } from '../../../hdl/processor/architecture/traps.ts';
import { SIGNALS } from '../../../hdl/processor/system/signals.ts';
import type { Settings } from '../../options/table.ts';
import { isEvent } from '../../options/triggers.ts';
import type { Attachment } from '../../run/instruments.ts';
import { runWith } from '../../run/run.ts';
import { intercept } from '../../trace/intercept.ts';
import { StudyFailure, type Laboratory, type Timed } from '../laboratory.ts';
import type { Program } from '../programs.ts';

/** In cycles. A pause in which none of these handlers ran, such as a cache miss or a refill, is in neither list. */
export interface Pauses {
  /** Those that had an eviction, and nothing that empties the stack cache. */
  readonly evicting: number[];
  /** Those that had an overflow, a capture or a collection. */
  readonly emptying: number[];
}

export interface PauseLog extends Pauses {
  readonly statistics: Timed;
  readonly output: string;
}

const EMPTYING: readonly Activity[] = ['overflow', 'capture', 'collection'];

const inProgram = (path: string): BenchCondition => ({
  any: ACTIVITIES.flatMap((activity, from) => (isEvent(activity) ? [] : [{ path, from }])),
});

/** The first instruction of the program after a handler retires. */
const RESUMES: BenchCondition = { all: [inProgram(SIGNALS.activity), { not: inProgram(SIGNALS.previousActivity) }] };

/** Covers what the statistics do: the regions that the program marks, or if it marks none, all. */
function logPauses(engine: BenchEngine, pauses: Pauses): Attachment<never> {
  let state: 'unmarked' | 'inside' | 'outside' = 'unmarked';
  let list: number[] | undefined;
  const onRow = ([index, pause]: Uint32Array): void => {
    const activity = ACTIVITIES[index];
    if (EMPTYING.includes(activity)) list = pauses.emptying;
    if (activity === 'eviction') list ??= pauses.evicting;
    if (isEvent(activity)) return;
    if (state !== 'outside') list?.push(pause);
    list = undefined;
  };
  const { close } = engine.bench.record([SIGNALS.activity, SIGNALS.pause], onRow, { any: [SIGNALS.enters, RESUMES] });
  const finishSystemCall = (): void => {
    if (engine.register(0) !== REGION_CALL) return;
    if (state === 'unmarked') pauses.evicting.length = pauses.emptying.length = 0;
    state = engine.register(REGISTERS.result) === 1 ? 'inside' : 'outside';
  };
  return { close, engine: intercept(engine, { run: () => Infinity, write() {}, finishSystemCall }) };
}

export async function pauseLog(
  { options: { signal } }: Laboratory,
  { file, text, input = '' }: Program,
  settings: Settings,
): Promise<PauseLog> {
  const pauses: Pauses = { evicting: [], emptying: [] };
  const streams = new CapturedStreams(Buffer.from(input));
  const { status, message, statistics } = await runWith({ file, text }, { ...settings, streams, signal }, async () => [
    { attach: (engine) => logPauses(engine as BenchEngine, pauses) },
  ]);
  signal?.throwIfAborted();
  if (status !== 0) throw new StudyFailure(`${file}: ${message ?? streams.stderr.toString().trim()}`);
  return { ...pauses, statistics: statistics as Timed, output: streams.stdout.toString() };
}
