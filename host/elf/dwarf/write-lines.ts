/** Writes `.debug_line`, as DWARF 4 has it (§6.2). */
import type { Location } from '../../source/location.ts';
import { half, measured, signed, text, unsigned, word, type Bytes } from './bytes.ts';
import { EXTENDED_LINE, LINE } from './codes.ts';

export interface LineRow {
  readonly address: number;
  /** Without one, the row only ends the one before. */
  readonly location: Location | undefined;
  /** A breakpoint on its line belongs here. */
  readonly isStatement?: boolean;
  /** A breakpoint on its procedure belongs here. */
  readonly endsPrologue?: boolean;
}

const INSTRUCTION_BYTES = 4;

/** Of each standard opcode. */
const OPERAND_COUNTS = [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];

const extended = (code: number, operand: Bytes = []): Bytes => [LINE.extended, 1 + operand.length, code, ...operand];

/** The rows are in order of address, and the last has no location. */
export function writeLines(rows: readonly LineRow[]): Bytes {
  const files = [...new Set(rows.flatMap(({ location }) => location?.file ?? []))];
  const program: Bytes[] = [];
  let state: { address: number; file: string; line: number; isStatement: boolean } | undefined;
  for (const { address, location, isStatement = false, endsPrologue } of rows) {
    if (!state && !location) continue;
    if (!state) program.push(extended(EXTENDED_LINE.setAddress, word(address)));
    state ??= { address, file: files[0], line: 1, isStatement: true };
    if (address > state.address) {
      program.push([LINE.advancePc], unsigned((address - state.address) / INSTRUCTION_BYTES));
    }
    if (location) {
      const { file, line, column } = location;
      if (file !== state.file) program.push([LINE.setFile], unsigned(files.indexOf(file) + 1));
      if (line !== state.line) program.push([LINE.advanceLine], signed(line - state.line));
      if (isStatement !== state.isStatement) program.push([LINE.negateStatement]);
      if (endsPrologue) program.push([LINE.setPrologueEnd]);
      program.push([LINE.setColumn], unsigned(column), [LINE.copy]);
      state = { address, file, line, isStatement };
    } else {
      program.push(extended(EXTENDED_LINE.endSequence));
      state = undefined;
    }
  }
  const [operationsEach, startsAsStatement, lineBase, lineRange] = [1, 1, 0, 1];
  const [directories, end] = [[0], [0]];
  const header = measured([
    [INSTRUCTION_BYTES, operationsEach, startsAsStatement, lineBase, lineRange],
    [OPERAND_COUNTS.length + 1, ...OPERAND_COUNTS],
    directories,
    // Each has no directory, time or size.
    ...files.map((file) => [...text(file), 0, 0, 0]),
    end,
  ]);
  return measured([half(4), header, ...program]);
}
