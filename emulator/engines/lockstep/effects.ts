import { XER_BITS } from '../../../hdl/processor/architecture/special-registers.ts';
import { TRAP_CAUSES, type TrapCause } from '../../../hdl/processor/architecture/traps.ts';
import { SIGNALS } from '../../../hdl/processor/system/signals.ts';
import type { Recording, TestBench } from '../../simulator/index.ts';
import { columns } from '../columns.ts';

/** What the hardware did for one instruction, or for one trap with its whole routine. */
export class Effects {
  cycle = 0;
  pc = 0;
  word = 0;
  trap: TrapCause | undefined;
  /** Bit n says that it wrote rn. */
  written = 0;
  /** All the registers, afterwards. */
  readonly registers = new Uint32Array(32);
  cr = 0;
  xer = 0;
  lr = 0;
  ctr = 0;
  /** Three numbers for each store, in order: the address of the word, its data, and its lanes. */
  readonly stores: number[] = [];
  /** Only if the sequencer is watched: its `pc` and `hp`, and the address and mark of each store to the stack. */
  onward = 0;
  heapPointer = 0;
  readonly marks: number[] = [];
}

const { stages, trap, handled, registerWrite, specials, xer, mainWrite, sideWrite } = SIGNALS;
const { paths, at } = columns({
  retires: stages.writeBack.valid,
  pc: stages.writeBack.pc,
  word: stages.writeBack.word,
  traps: trap.valid,
  cause: trap.cause,
  handled,
  writes: registerWrite.valid,
  register: registerWrite.register,
  value: registerWrite.value,
  ...specials,
  ...xer,
});
const PORTS = [mainWrite, sideWrite].flatMap(({ valid, address, data, lanes }) => [valid, address, data, lanes]);
const FIRST_PORT = paths.length;
const PORTS_END = FIRST_PORT + PORTS.length;
const sequencer = columns({ onward: SIGNALS.onward, hp: SIGNALS.microcode.hp, ...SIGNALS.markWrite });

/** Calls `complete` for each instruction that retires and each trap that has been handled. `effects` is reused. */
export function recordEffects(
  bench: TestBench,
  effects: Effects,
  watchesSequencer: boolean,
  complete: () => void,
): Recording {
  const { registers, stores, marks } = effects;
  const { retires, traps, writes, register, value, so, ov, ca, byteCount } = at;

  function onRow(row: Uint32Array, cycle: number): void {
    if (row[writes]) {
      registers[row[register]] = row[value];
      effects.written |= 1 << row[register];
    }
    if (row[traps]) effects.trap = TRAP_CAUSES[row[at.cause]];
    if (row[retires] || row[at.handled]) {
      effects.cycle = cycle;
      effects.pc = row[at.pc];
      effects.word = row[at.word];
      effects.cr = row[at.cr];
      effects.lr = row[at.lr];
      effects.ctr = row[at.ctr];
      effects.xer = row[so] * XER_BITS.so + row[ov] * XER_BITS.ov + row[ca] * XER_BITS.ca + row[byteCount];
      if (watchesSequencer) {
        effects.onward = row[PORTS_END + sequencer.at.onward];
        effects.heapPointer = row[PORTS_END + sequencer.at.hp];
      }
      complete();
      effects.trap = undefined;
      effects.written = 0;
      if (stores.length > 0) stores.length = marks.length = 0;
    }
    // A store is made a stage before its instruction retires, so it belongs to whatever completes next.
    for (let port = FIRST_PORT; port < PORTS_END; port += 4) {
      if (row[port]) stores.push(row[port + 1] - (row[port + 1] & 3), row[port + 2], row[port + 3]);
    }
    if (watchesSequencer && row[PORTS_END + sequencer.at.valid]) {
      marks.push(row[PORTS_END + sequencer.at.address], row[PORTS_END + sequencer.at.marked]);
    }
  }

  return bench.record([...paths, ...PORTS, ...(watchesSequencer ? sequencer.paths : [])], onRow, SIGNALS.eventful);
}
