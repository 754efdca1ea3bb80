import { MEMORY_MAP, TABLE_OFFSETS } from '../architecture/memory-map.ts';
import { REGISTERS } from '../architecture/registers.ts';
import { ACTIVITIES, activityOf, LABEL, TRAP_CAUSES } from '../architecture/traps.ts';
import { byCause, TakenTrap } from '../coprocessor/trap.ts';
import { has } from '../core/controls.ts';
import { Kind, Outcome } from '../core/stages.ts';
import { all, any, Bit, cat, component, enumeration, input, memory, mux, not, output } from '../../language/index.ts';
import { register, uint, when, type Component, type Ram, type UInt } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';

const Activity = enumeration('Activity', ACTIVITIES);
const Counter = uint(64);

/** The element of `cycles` for an activity and a kind is `activity * KIND_STRIDE + kind`. */
export const KIND_STRIDE = 2 ** Kind.width;

const ports = {
  outcome: input(Outcome),
  trap: input(TakenTrap),
  /** The program has labels, so r31 is a heap pointer. */
  labelled: input(Bit),
  /** The host ends a system call. */
  resumes: input(Bit),
  activity: output(Activity),
  /** An entry to the activity is counted in this cycle. */
  enters: output(Bit),
};

/** Charges each cycle to one activity and one kind. It only watches the chip's trace port. */
export function monitor(memoryBytes: number): Component<typeof ports> {
  const textBytes = Math.min(memoryBytes - MEMORY_MAP.text, TABLE_OFFSETS.frames);
  return component('Monitor', ports, (io) => {
    const { kind, pc, write } = io.outcome;
    const labels = memory('labels', uint(8), Math.max(textBytes / 4, 1));
    const cycles = memory('cycles', Counter, ACTIVITIES.length * KIND_STRIDE);
    const entries = memory('entries', Counter, ACTIVITIES.length);
    const heapBytes = memory('heapBytes', Counter, ACTIVITIES.length);
    const add = (counters: Ram<UInt<64>>, index: UInt, amount: UInt<64> | number): void =>
      counters.write(index, counters.read(index).add(amount));

    const retires = kind.eq('execute');
    const label = labels.read(pc.sub(MEMORY_MAP.text).shr(2));
    const own = Activity.unpack(label.and(LABEL.activityMask).low(Activity.width));
    const ofTrap = byCause(io.trap.cause, TRAP_CAUSES, (cause) => Activity.of(activityOf(cause)));
    const previous = register('previous', Activity);
    const relabels = all(retires, own.pack().ne(LABEL.inherited));
    const activity = mux(io.trap.valid, ofTrap, mux(relabels, own, previous));
    const enters = any(io.trap.valid, all(retires, has(label, LABEL.entry)));
    previous.set(activity);
    add(cycles, cat(activity, kind), 1);
    when(enters, () => add(entries, activity.pack(), 1));

    // An instruction in several pieces may write r31 before it retires, and so before its activity is known.
    const written = register('hp', Word);
    const counted = register('countedHp', Word);
    const hp = mux(all(write.register.eq(REGISTERS.heapPointer), write.valid), write.value, written);
    written.set(hp);
    when(all(hp.ne(counted), kind.is('execute', 'microcode')), () => {
      counted.set(hp);
      const placing = all(retires, any(own.eq('collection'), has(label, LABEL.startsHeap)));
      when(all(io.labelled, not(placing)), () => add(heapBytes, activity.pack(), hp.sub(counted).sext(64)));
    });

    // The host reads the longest pause at each system call, after which it starts afresh.
    const pause = register('pause', uint(32));
    const longestPause = register('longestPause', uint(32));
    when(all(retires, activity.is('program', 'check')), () => {
      pause.set(0);
      when(pause.gt(longestPause), () => longestPause.set(pause));
    }).otherwise(() => pause.set(pause.add(1)));
    when(io.resumes, () => longestPause.set(0));

    io.activity.set(activity);
    io.enters.set(enters);
  });
}
