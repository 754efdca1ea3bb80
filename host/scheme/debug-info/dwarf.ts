/** Gives a Scheme executable its DWARF: lines, procedures, global variables and call frames. */
import { STACK_FRAME } from '../../../hdl/processor/architecture/frames.ts';
import { TABLE_OFFSETS, VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { LINK_COLUMN } from '../../elf/dwarf/codes.ts';
import {
  choose,
  constant,
  FRAME_ADDRESS,
  load,
  minus,
  plus,
  register,
  writeFrames,
} from '../../elf/dwarf/write-frames.ts';
import type { Expression, FrameRange, FrameRules } from '../../elf/dwarf/write-frames.ts';
import { writeLines } from '../../elf/dwarf/write-lines.ts';
import { writeUnit } from '../../elf/dwarf/write-unit.ts';
import { withSections } from '../../elf/write.ts';
import { CHAINS, frameStatesOf, type FrameState } from './frame-states.ts';
import {
  globalsOf,
  instructionReader,
  proceduresOf,
  type Instruction,
  type ProcedureSpan,
  type SchemeExecutable,
} from './procedures.ts';
import { linesOf } from './statements.ts';

/**
 * gdb knows a frame by its address, and wants each caller's to be higher. Ours move to the heap and back, so our server
 * shows gdb a ledger instead: a record for each call in progress, at an address that depends only on its depth.
 *
 * The server lays `present` and `distance` over two words of a table that no program reads. Under any other server
 * they are zero, and the rules describe the plain stack.
 */
export const LEDGER = {
  present: VECTORS.bottom + TABLE_OFFSETS.registers + 4,
  /** From the value of r0 to the youngest record. In a caller r0 is dead, so it is free to count the records. */
  distance: VECTORS.bottom + TABLE_OFFSETS.registers + 8,
  /** Just above the oldest record. No memory lies near it. */
  end: 0xc000_0000,
  /** The fields of a record, which describe the caller. */
  returnAddress: 0,
  frame: 4,
  recordBytes: 8,
} as const;

const { scratch: R0, stack: SP } = REGISTERS;

/** The same executable with more sections, none of which is loaded. `folder` is where the names of its files start. */
export function withDwarf(program: SchemeExecutable, folder?: string): Uint8Array {
  const { executable, info } = program;
  const read = instructionReader(executable);
  const all = proceduresOf(program).map((each) => ({ ...each, instructions: read(each) }));
  const own = all
    .filter(({ library }) => !library)
    .map((each) => ({ ...each, ...linesOf(program, each, each.instructions) }));
  const rows = own.flatMap(({ rows, address, bytes }) => [...rows, { address: address + bytes, location: undefined }]);
  const [file] = info.sources.keys();
  const variables = globalsOf(executable);
  const procedures = own.map(({ copies, ...rest }) => ({ ...rest, blocks: copies }));
  const sections = {
    ...(file !== undefined && own.length > 0 && writeUnit({ file, folder, procedures, variables })),
    '.debug_line': writeLines(rows),
    '.debug_frame': writeFrames(frameRanges(program, all)),
  };
  return withSections(executable.file, sections);
}

function frameRanges(
  program: SchemeExecutable,
  procedures: readonly (ProcedureSpan & { readonly instructions: readonly Instruction[] })[],
): FrameRange[] {
  const onStack = CHAINS[program.info.target.strategy] === undefined;
  const known = new Map<string, FrameRules>();
  const ranges: (FrameRange & { bytes: number })[] = [];
  for (const procedure of procedures) {
    frameStatesOf(program, procedure, procedure.instructions).forEach((state, i, states) => {
      if (i === 0 || state !== states[i - 1]) {
        const key = `${state?.returnAddress} ${state?.bytes}`;
        const rules = known.get(key) ?? known.set(key, rulesOf(state, onStack)).get(key)!;
        if (rules !== ranges.at(-1)?.rules) ranges.push({ address: procedure.address + 4 * i, bytes: 0, rules });
      }
      ranges.at(-1)!.bytes += 4;
    });
  }
  return ranges;
}

function rulesOf(state: FrameState | undefined, onStack: boolean): FrameRules {
  const [present, distance] = [LEDGER.present, LEDGER.distance].map((address) => load(constant(address)));
  const { returnAddress, bytes = 0 } = state ?? {};
  const callerStack = bytes === 'held' ? load(register(SP, STACK_FRAME.link)) : register(SP, bytes);
  const frameAddress = choose(present, plus(register(R0), distance), callerStack);
  if (returnAddress === undefined) return { frameAddress, caller: new Map() };

  const field = (offset: number): Expression => load(plus(FRAME_ADDRESS, constant(offset)));
  const inFrame = onStack ? load(register(SP, STACK_FRAME.returnAddress)) : constant(0);
  const plain = returnAddress === 'frame' ? inFrame : register(returnAddress === 'link' ? LINK_COLUMN : returnAddress);
  // gdb remembers a frame's address, but works out a register afresh each time. So the rules use no other.
  const caller = new Map([
    [LINK_COLUMN, choose(present, field(LEDGER.returnAddress), plain)],
    [SP, choose(present, field(LEDGER.frame), FRAME_ADDRESS)],
    [R0, minus(plus(FRAME_ADDRESS, constant(LEDGER.recordBytes)), distance)],
  ]);
  return { frameAddress, caller };
}
