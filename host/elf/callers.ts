/** Finds the calls in progress in a program that follows the PowerPC ABI, as C does. */
import { LINK_COLUMN } from './dwarf/codes.ts';
import { readFrames } from './dwarf/read-frames.ts';
import type { Executable } from './load.ts';

/** A stopped machine, whose state may be damaged. */
export interface Stopped {
  readonly pc: number;
  readonly link: number;
  readonly general: ArrayLike<number>;
  /** Zero where there is no memory. */
  word(address: number): number;
}

export interface Caller {
  readonly returnAddress: number;
  /** The address of its frame. */
  readonly frame: number;
}

/** Gives the callers from the youngest on. It may never end, if the frames are damaged. */
export type Unwinder = (machine: Stopped) => Iterable<Caller>;

const SP = 1;

/** A frame starts with the address of its caller's, and then has room for the return address of its callee. */
const SAVED_LINK = 4;

/** gcc has two numbers for the link register. */
const LINK_COLUMNS = [65, LINK_COLUMN];

/** It uses the call-frame information, and failing that the chain of frames. `procedureAt` may give any identity. */
export function abiUnwinder(executable: Executable, procedureAt: (address: number) => unknown): Unwinder {
  const rowAt = readFrames(executable);
  const isCode = (pc: number): boolean =>
    executable.segments.some(({ executable, address, size }) => executable && address <= pc && pc < address + size);

  return function* ({ pc, link, general, word }) {
    let registers = Array.from(general);
    for (let [address, isYoungest] = [pc, true]; ; isYoungest = false) {
      const row = rowAt(address);
      const younger = registers;
      let returnAddress = isYoungest ? link : 0;
      registers = [...younger];
      if (row) {
        const frame = (registers[SP] = younger[row.base] + row.offset);
        for (const [column, saved] of row.saved) {
          const value = saved === 'lost' ? 0 : 'offset' in saved ? word(frame + saved.offset) : younger[saved.register];
          if (LINK_COLUMNS.includes(column)) returnAddress = value;
          else if (column < general.length) registers[column] = value;
        }
      } else {
        const frame = word(younger[SP]);
        // A procedure that has made no call may have no frame, and need not have saved the link register.
        const isLeaf = isYoungest && (!isCode(pc) || procedureAt(link) !== procedureAt(pc));
        if (!isLeaf || (isCode(pc) && word(frame + SAVED_LINK) === link)) {
          [returnAddress, registers[SP]] = [word(frame + SAVED_LINK), frame];
        }
      }
      if (!isCode(returnAddress) || !(isYoungest || registers[SP] > younger[SP])) return;
      yield { returnAddress, frame: registers[SP] };
      address = returnAddress - 4;
    }
  };
}
