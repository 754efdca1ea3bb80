/** Follows each trap and collection from its entry until the activity changes, in microcode and in software alike. */
import type { BenchEngine } from '../../emulator/engines/history.ts';
import { isStackPointer } from '../../emulator/model/stack-cache/marks.ts';
import type { BenchCondition, Recording } from '../../emulator/simulator/index.ts';
import { STACK_ADDRESS } from '../../hdl/processor/architecture/memory-map.ts';
import { WORD_BYTES } from '../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../hdl/processor/architecture/registers.ts';
import { ACTIVITIES, TRAP_CAUSES, type TrapCause } from '../../hdl/processor/architecture/traps.ts';
import { SIGNALS } from '../../hdl/processor/system/signals.ts';
import { locate } from '../assembler/line-table.ts';
import { closeAll } from '../run/close-all.ts';
import { YOUNGEST_ENTRY } from '../scheme/compiler/codegen/checks/entries.ts';
import { HANDLER_REGISTERS } from '../scheme/compiler/codegen/conventions.ts';
import { heapLayout } from '../scheme/compiler/link/heap.ts';
import { GENERATION_WORDS } from '../scheme/compiler/runtime-words.ts';
import type { EvictionReason } from '../scheme/compiler/program-info.ts';
import type { CodeMap, SourceLine } from '../program/code-map.ts';
import { columns } from '../../emulator/engines/columns.ts';
import { addressOf, ValueReader } from './read-value.ts';
import { isEvent, type EventName } from '../options/triggers.ts';

/** docs/waveforms.md defines each field. */
export interface TrapEvent {
  readonly event: EventName;
  readonly number: number;
  readonly cycle: number;
  readonly cause: TrapCause | null;
  readonly reason: EvictionReason | null;
  readonly pc: number;
  readonly procedure: string | null;
  readonly file: string | null;
  readonly line: number | null;
  readonly object: string | null;
  readonly from: number | null;
  readonly to: number | null;
  readonly words: number;
  readonly cycles: number;
}

interface Entry extends Pick<TrapEvent, 'event' | 'number' | 'cycle' | 'cause' | 'pc'> {
  /** The value that the check objected to, if the event has one. */
  readonly pointer?: number;
  /** Its object, if that must be read as the event begins. */
  readonly text?: string;
  readonly place?: SourceLine;
}

const { stages, trap, registerWrite, mainWrite, sideWrite } = SIGNALS;
const { paths, at } = columns({
  activity: SIGNALS.activity,
  enters: SIGNALS.enters,
  retires: stages.writeBack.valid,
  pc: stages.writeBack.pc,
  traps: trap.valid,
  cause: trap.cause,
  culprit: trap.value,
  handled: SIGNALS.handled,
  writes: registerWrite.valid,
  register: registerWrite.register,
  value: registerWrite.value,
  stores: mainWrite.valid,
  address: mainWrite.address,
  sideStores: sideWrite.valid,
});

const IS_EVENT = ACTIVITIES.map(isEvent);
const WITH_OBJECTS: readonly EventName[] = ['eviction', 'forwarding'];

/** The first cycle after an event that leaves an object or a count in memory. It must be read then, before it changes. */
const MEMORY_IS_READY: BenchCondition = {
  any: [...WITH_OBJECTS, 'collection' as const].map((event) => {
    const is = (path: string): BenchCondition => ({ path, from: ACTIVITIES.indexOf(event) });
    return { all: [is(SIGNALS.previousActivity), { any: [{ not: is(SIGNALS.activity) }, SIGNALS.enters] }] };
  }),
};

/** A store that is retried is made before its forwarding ends. The entry's row must arrive first, to read the object. */
const STORE_IS_RETRIED: BenchCondition = {
  all: [{ path: SIGNALS.activity, from: ACTIVITIES.indexOf('forwarding') }, mainWrite.valid],
};

export interface TrapFollower extends Recording {
  /** Reports the event in progress, which has just had its last cycle. Only a bench that is stepped, not run, needs it. */
  settle(): void;
}

export function followTraps(engine: BenchEngine, code: CodeMap, onEvent: (event: TrapEvent) => void): TrapFollower {
  const { info } = code.program;
  const lines = info?.lines ?? [];
  const reader = new ValueReader(engine.memory, code);
  const reasons = new Map(info?.evictions.map(({ address, reason }) => [address, reason]));
  // After a fast-forward they do not start at zero.
  const registers = Uint32Array.from({ length: 32 }, (_, number) => engine.register(number));
  const { entries } = engine.counters();
  const counts = ACTIVITIES.map((name) => entries[name]);

  let activity = 0;
  let entry: Entry | undefined;
  /** When the present activity began, which for an inline check is a little before the entry to its handler. */
  let began = { cycle: 0, heapPointer: 0 };
  /** The latest instruction outside a handler, the latest of those that the user wrote, and the latest to call for eviction. */
  let [site, sourceSite, evictingSite] = [0, 0, 0];
  /** Words stored in the stack during the activity, and those whose instruction has yet to retire. */
  let [refilled, unclaimed] = [0, 0];

  function wordsMoved(event: EventName): number {
    const heapPointer = registers[REGISTERS.heapPointer];
    if (event === 'underflow' || event === 'throw') return refilled;
    if (event !== 'collection' || !info) return (heapPointer - began.heapPointer) / WORD_BYTES;
    if (info.target.collector === 'generational') return reader.word(GENERATION_WORDS.copied) / WORD_BYTES;
    const { start, space } = heapLayout(info.target, info.layoutSeed);
    return ((heapPointer - start) % space) / WORD_BYTES;
  }

  function finish(cycle: number): void {
    if (!entry) return;
    const { pointer = 0, text, place, ...known } = entry;
    entry = undefined;
    const copy = reader.copyOf(pointer);
    const hasObject = isStackPointer(pointer);
    onEvent({
      ...known,
      reason: known.event === 'eviction' ? (reasons.get(known.cause ? known.pc : evictingSite) ?? null) : null,
      procedure: code.procedureAt(known.pc)?.name ?? null,
      file: place?.file ?? null,
      line: place?.line ?? null,
      object: hasObject ? (text ?? reader.text(pointer)) : null,
      from: hasObject ? addressOf(pointer) : null,
      to: copy === undefined ? null : addressOf(copy),
      words: wordsMoved(known.event),
      cycles: cycle - began.cycle,
    });
    began = { cycle, heapPointer: registers[REGISTERS.heapPointer] };
    refilled = 0;
  }

  function pointerOf(event: EventName, row: Uint32Array): number | undefined {
    if (!WITH_OBJECTS.includes(event)) return undefined;
    if (row[at.traps]) return row[at.culprit];
    // An inline forwarding check counts the instruction that replaces the stale pointer.
    if (event === 'forwarding') return registers[row[at.register]];
    const reason = reasons.get(evictingSite);
    // An inline check has loaded the entry table's youngest pointer. A throw, whose reason is a capture, has not.
    if (code.procedureAt(row[at.pc])?.name === '%vacate')
      return reason === 'capture' ? undefined : registers[YOUNGEST_ENTRY];
    return registers[reason === 'return' ? REGISTERS.result : HANDLER_REGISTERS[0]];
  }

  function onRow(row: Uint32Array, cycle: number): void {
    if (row[at.enters] || row[at.activity] !== activity) finish(cycle);
    if (row[at.activity] !== activity) {
      activity = row[at.activity];
      began = { cycle, heapPointer: registers[REGISTERS.heapPointer] };
      refilled = 0;
    }
    const pc = row[at.pc];
    if (row[at.traps] || (row[at.retires] && !IS_EVENT[activity])) site = pc;
    if (site === pc && locate(lines, pc)) sourceSite = pc;
    if (row[at.retires] && IS_EVENT[activity] && reasons.has(pc)) evictingSite = pc;
    if (row[at.enters] && IS_EVENT[activity]) {
      const event = ACTIVITIES[activity] as EventName;
      const cause = row[at.traps] ? TRAP_CAUSES[row[at.cause]] : null;
      const [pointer, place] = [pointerOf(event, row), code.lineAt(sourceSite)];
      const text = event === 'forwarding' ? reader.text(pointer!) : undefined;
      entry = { event, number: ++counts[activity], cycle, cause, pc: site, pointer, text, place };
    }
    if (row[at.writes]) registers[row[at.register]] = row[at.value];
    if (row[at.retires] || row[at.handled]) [refilled, unclaimed] = [refilled + unclaimed, 0];
    unclaimed += row[at.sideStores] + Number(row[at.stores] === 1 && row[at.address] >= STACK_ADDRESS);
  }

  const { bench } = engine;
  const last = { close: () => finish(bench.cycle) };
  const recordings = [
    last,
    bench.record(paths, onRow, SIGNALS.eventful),
    bench.watch(MEMORY_IS_READY, last.close),
    bench.watch(STORE_IS_RETRIED, () => {}),
  ];
  return { settle: last.close, close: () => closeAll(recordings) };
}
