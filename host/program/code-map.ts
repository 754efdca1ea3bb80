/** What lies at each address of a program's code. */
import { disassemble } from '../../hdl/processor/architecture/disassemble.ts';
import { locate, type LineTable } from '../assembler/line-table.ts';
import { readLines } from '../elf/dwarf/read-lines.ts';
import { Sources } from '../source/sources.ts';
import type { ExecutableProgram } from './program.ts';

/** Both ends are included. */
export interface AddressRange {
  readonly from: number;
  readonly to: number;
}

export interface Procedure extends AddressRange {
  readonly name: string;
}

export interface SourceLine {
  readonly file: string;
  readonly line: number;
  readonly text: string;
}

export class CodeMap {
  readonly program: ExecutableProgram;
  /** In order of address. */
  readonly procedures: readonly Procedure[];
  /** Empty for another compiler's executable, unless that has DWARF. */
  readonly lines: LineTable;
  readonly #sources = new Sources();

  constructor(program: ExecutableProgram) {
    const { info, executable } = (this.program = program);
    for (const [file, text] of info?.sources ?? []) this.#sources.load({ file, text });
    this.lines = info?.lines ?? readLines(executable.sections);
    const named = info?.procedures ?? executable.symbols.toSorted((a, b) => a.address - b.address);
    this.procedures = executable.segments
      .filter((segment) => segment.executable)
      .flatMap(({ address: start, size }) =>
        named
          .filter(({ address }) => start <= address && address < start + size)
          .map(({ name, address }, i, all) => ({ name, from: address, to: (all[i + 1]?.address ?? start + size) - 1 })),
      );
  }

  procedureAt(address: number): Procedure | undefined {
    let [low, high] = [0, this.procedures.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.procedures[middle].to < address) low = middle + 1;
      else high = middle;
    }
    const found = this.procedures.at(low);
    return found && found.from <= address ? found : undefined;
  }

  lineAt(address: number): SourceLine | undefined {
    const location = locate(this.lines, address);
    return location && { file: location.file, line: location.line, text: this.#sources.line(location)?.trim() ?? '' };
  }

  /** The word that the executable has there. */
  wordAt(address: number): number | undefined {
    const segment = this.program.executable.segments.find(
      (each) => each.executable && each.address <= address && address + 4 <= each.address + each.bytes.length,
    );
    if (!segment) return undefined;
    return new DataView(segment.bytes.buffer, segment.bytes.byteOffset).getUint32(address - segment.address);
  }

  /** On one short line, with a procedure's name for its address. */
  instructionAt(address: number): string | undefined {
    const word = this.wordAt(address);
    const nameOf = (target: number): string | undefined => {
      const procedure = this.procedureAt(target);
      if (procedure === this.procedureAt(address) && target !== procedure?.from) {
        return `.${target < address ? '' : '+'}${target - address}`;
      }
      return procedure?.name;
    };
    return word === undefined
      ? undefined
      : disassemble(word, address, { nameOf, added: this.program.added }).replace(/ +/, ' ');
  }
}
