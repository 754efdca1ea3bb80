/** What is given to be run: Scheme source or an executable, told apart by their contents. */
import { isElf, loadElf, type Executable } from '../elf/load.ts';
import { decodeProgramInfo, PROGRAM_INFO_SECTION, type ProgramInfo } from '../scheme/compiler/program-info.ts';
import { MAX_SOURCE_BYTES, readUpToLimit, type Source } from '../source/sources.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import type { AddedInstruction } from '../../hdl/processor/architecture/instructions.ts';

export interface SchemeProgram {
  readonly kind: 'source';
  readonly file: string;
  readonly source: Source;
}

export interface ExecutableProgram {
  readonly kind: 'executable';
  readonly file: string;
  readonly executable: Executable;
  /** Absent unless it was built from Scheme. */
  readonly info?: ProgramInfo;
  /** The instructions that its machine adds. */
  readonly added?: readonly AddedInstruction[];
}

export type Program = SchemeProgram | ExecutableProgram;

const MAX_EXECUTABLE_BYTES = 16 * MAX_SOURCE_BYTES;

/** The source with its contents. A file is read just once, since it may be a pipe, or be edited during a sweep. */
export function withContents(source: Source): Source {
  if (source.text !== undefined || source.bytes !== undefined) return source;
  const bytes = readUpToLimit(source.file, (start) => (isElf(start) ? MAX_EXECUTABLE_BYTES : MAX_SOURCE_BYTES));
  if (bytes.length > MAX_EXECUTABLE_BYTES) {
    throw new UserError(`${source.file} is larger than ${MAX_EXECUTABLE_BYTES >> 20} MB, the limit for an executable`);
  }
  return { file: source.file, bytes };
}

export function readProgram(given: Source): Program {
  const source = withContents(given);
  const { file, bytes } = source;
  return bytes && isElf(bytes) ? executableProgram(file, bytes) : { kind: 'source', file, source };
}

export function executableProgram(file: string, elf: Uint8Array): ExecutableProgram {
  const executable = loadElf(elf, file);
  const section = executable.sections.get(PROGRAM_INFO_SECTION);
  return { kind: 'executable', file, executable, info: section && decodeProgramInfo(section, file) };
}
