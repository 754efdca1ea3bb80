/** Where in the user's program an address lies. */
import { locate } from '../assembler/line-table.ts';
import { formatLocation } from '../source/location.ts';
import type { ExecutableProgram } from './program.ts';

export function procedureAt({ info, executable }: ExecutableProgram, pc: number): string | undefined {
  const segment = executable.segments.find(({ address, size }) => address <= pc && pc < address + size);
  if (!segment?.executable) return undefined;
  const named = info?.procedures ?? executable.symbols.toSorted((a, b) => a.address - b.address);
  return named.findLast(({ address }) => segment.address <= address && address <= pc)?.name;
}

/** Puts the source line, or failing that the file, and the procedure before a message about the instruction at `pc`. */
export function placeMessage(program: ExecutableProgram, pc: number | undefined, message: string): string {
  const location = pc === undefined ? undefined : locate(program.info?.lines ?? [], pc);
  const procedure = pc === undefined ? undefined : procedureAt(program, pc);
  const place = location ? formatLocation(location) : program.file;
  return `${place}: ${procedure ? `in \`${procedure}\`: ` : ''}${message}`;
}
