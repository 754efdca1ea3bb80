/** Reads `.debug_line`, of DWARF 2 to 5 (§6.2). */
import { posix } from 'node:path';
import type { LineEntry, LineTable } from '../../assembler/line-table.ts';
import { Cursor, ifReadable, Unreadable } from './bytes.ts';
import { EXTENDED_LINE, FORM, LINE, LINE_CONTENT } from './codes.ts';

type Sections = ReadonlyMap<string, Uint8Array>;

interface Header {
  readonly instructionBytes: number;
  readonly lineBase: number;
  readonly lineRange: number;
  /** Of each standard opcode, from 1 on. The special ones follow them. */
  readonly operandCounts: readonly number[];
  /** By the numbers that the program gives them. */
  readonly files: readonly (string | undefined)[];
}

interface Name {
  path: string;
  directory: number;
}

const FIXED_SIZES: Readonly<Record<number, number>> = {
  [FORM.data1]: 1,
  [FORM.data2]: 2,
  [FORM.data4]: 4,
  [FORM.data8]: 8,
  [FORM.data16]: 16,
};

/** A unit that cannot be read is left out. */
export function readLines(sections: Sections): LineTable {
  const sequences = [...new Cursor(sections.get('.debug_line')).entries()].flatMap(
    (unit) => ifReadable(() => runProgram(unit, readHeader(unit, sections))) ?? [],
  );
  const table: LineEntry[] = [];
  for (const entry of sequences.sort(([a], [b]) => a.address - b.address).flat()) {
    if (table.at(-1)?.address === entry.address) table.pop();
    if (entry.address > (table.at(-1)?.address ?? -1)) table.push(entry);
  }
  return table;
}

function readHeader(unit: Cursor, sections: Sections): Header {
  const version = unit.fixed(2);
  if (version < 2 || version > 5) throw new Unreadable();
  // The sizes of an address and of a segment selector.
  if (version === 5) unit.take(2);
  const header = unit.take(unit.fixed(4));
  const instructionBytes = header.byte();
  // The operations in an instruction, and whether a row is at first a statement.
  header.take(version >= 4 ? 2 : 1);
  const lineBase = (header.byte() << 24) >> 24;
  const lineRange = header.byte();
  if (lineRange === 0) throw new Unreadable();
  const operandCounts = Array.from({ length: header.byte() - 1 }, () => header.byte());
  const [directories, names] =
    version === 5 ? [describedNames(header, sections), describedNames(header, sections)] : plainNames(header);
  // Directory 0 is where the compiler ran, so a file there keeps the name that it was given.
  const files = names.map(({ path, directory }) =>
    directory === 0 || posix.isAbsolute(path) ? path : posix.join(directories.at(directory)?.path ?? '', path),
  );
  return { instructionBytes, lineBase, lineRange, operandCounts, files: version === 5 ? files : [undefined, ...files] };
}

function plainNames(header: Cursor): [directories: Name[], files: Name[]] {
  const [directories, files]: Name[][] = [[{ path: '', directory: 0 }], []];
  for (let path; (path = header.text());) directories.push({ path, directory: 0 });
  for (let path; (path = header.text());) {
    // The time and the size follow.
    const [directory] = [header.unsigned(), header.unsigned(), header.unsigned()];
    files.push({ path, directory });
  }
  return [directories, files];
}

function describedNames(header: Cursor, sections: Sections): Name[] {
  const fields = Array.from({ length: header.byte() }, () => [header.unsigned(), header.unsigned()]);
  const length = header.unsigned();
  if (length > header.left) throw new Unreadable();
  return Array.from({ length }, () => {
    const name = { path: '', directory: 0 };
    for (const [content, form] of fields) {
      const value = readValue(header, form, sections);
      if (content === LINE_CONTENT.path) name.path = String(value);
      if (content === LINE_CONTENT.directory) name.directory = Number(value);
    }
    return name;
  });
}

function readValue(header: Cursor, form: number, sections: Sections): string | number {
  switch (form) {
    case FORM.string:
      return header.text();
    case FORM.stringOffset:
      return new Cursor(sections.get('.debug_str'), header.fixed(4)).text();
    case FORM.lineStringOffset:
      return new Cursor(sections.get('.debug_line_str'), header.fixed(4)).text();
    case FORM.unsigned:
      return header.unsigned();
    case FORM.block:
      return header.take(header.unsigned()).left;
    default:
      if (!(form in FIXED_SIZES)) throw new Unreadable();
      return header.fixed(FIXED_SIZES[form]);
  }
}

/** Each sequence covers one stretch of code, and ends with an entry that has no location. */
function runProgram(program: Cursor, header: Header): LineEntry[][] {
  const { instructionBytes, lineBase, lineRange, operandCounts, files } = header;
  const firstSpecial = operandCounts.length + 1;
  const start = { address: 0, file: 1, line: 1, column: 0 };
  const sequences: LineEntry[][] = [];
  let [state, rows] = [{ ...start }, [] as LineEntry[]];
  const advance = (opcode: number): void =>
    void (state.address += instructionBytes * Math.floor((opcode - firstSpecial) / lineRange));
  const addRow = (): void => {
    const { address, line, column } = state;
    const file = files[state.file];
    rows.push({ address, location: file === undefined || line <= 0 ? undefined : { file, line, column } });
  };

  while (program.left > 0) {
    const opcode = program.byte();
    if (opcode >= firstSpecial) {
      advance(opcode);
      state.line += lineBase + ((opcode - firstSpecial) % lineRange);
      addRow();
    } else if (opcode === LINE.extended) {
      const instruction = program.take(program.unsigned());
      const code = instruction.byte();
      if (code === EXTENDED_LINE.setAddress) state.address = instruction.fixed(4);
      if (code === EXTENDED_LINE.endSequence) {
        sequences.push([...rows, { address: state.address, location: undefined }]);
        [state, rows] = [{ ...start }, []];
      }
    } else if (opcode === LINE.copy) addRow();
    else if (opcode === LINE.advancePc) state.address += instructionBytes * program.unsigned();
    else if (opcode === LINE.advanceLine) state.line += program.signed();
    else if (opcode === LINE.setFile) state.file = program.unsigned();
    else if (opcode === LINE.setColumn) state.column = program.unsigned();
    else if (opcode === LINE.constantAddPc) advance(255);
    else if (opcode === LINE.fixedAdvancePc) state.address += program.fixed(2);
    else for (let i = 0; i < operandCounts[opcode - 1]; i++) program.unsigned();
  }
  return sequences;
}
