/** Finds where a stopped program is. A run that ends well never loads this. */
import { byName, registersOf, type Registers } from '../../emulator/engines/registers.ts';
import { CR, LR } from '../../emulator/model/processor.ts';
import type { ByteMemory } from '../../emulator/process/memory.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { locate } from '../assembler/line-table.ts';
import { abiUnwinder, type Caller, type Unwinder } from '../elf/callers.ts';
import type { Executable } from '../elf/load.ts';
import { PACKAGE_FOLDER } from '../installation.ts';
import { shellCommand } from '../output/shell.ts';
import { printable } from '../output/text-table.ts';
import { CodeMap } from '../program/code-map.ts';
import { whyWild, type Layout } from '../program/image.ts';
import type { ExecutableProgram } from '../program/program.ts';
import { schemeUnwinder } from '../scheme/debug-info/callers.ts';
import type { StartedEngine } from './engines.ts';
import type { End } from './execute.ts';
import { formatPlace, type BacktraceEntry, type Whereabouts } from './whereabouts.ts';

/** A damaged chain of frames can be endless. */
const MOST_CALLERS = 2 ** 22;

export class Locator {
  readonly code: CodeMap;
  readonly #unwind: Unwinder;

  constructor(program: ExecutableProgram) {
    const { executable, info } = program;
    const code = (this.code = new CodeMap(program));
    this.#unwind = info
      ? schemeUnwinder({ executable, info })
      : abiUnwinder(executable, (address) => code.procedureAt(address));
  }

  /** Puts the source line, or failing that the file, and the procedure before a message about an instruction. */
  placeMessage(address: number | undefined, message: string): string {
    const { file } = this.code.program;
    if (address === undefined) return `${file}: ${message}`;
    const { location, procedure } = this.#entry(address);
    const place = `${location ? formatPlace(location) : file}: ${procedure ? `in \`${procedure}\`: ` : ''}`;
    return printable(place) + message;
  }

  *callers({ pc, state }: Registers, memory: ByteMemory): Generator<Caller, void> {
    const word = (address: number): number =>
      memory.contains(address, 4) ? memory.readBytes(address, 4).reduce((high, byte) => high * 256 + byte, 0) : 0;
    const general = Uint32Array.from(state.subarray(0, CR));
    let count = 0;
    for (const caller of this.#unwind({ pc, link: state[LR] >>> 0, general, word })) {
      yield caller;
      if (++count === MOST_CALLERS) return;
    }
  }

  whereabouts(registers: Registers, memory: ByteMemory, mostEntries = 20): Whereabouts {
    const backtrace = [this.#entry(registers.pc)];
    let count = 0;
    for (const { returnAddress } of this.callers(registers, memory)) {
      const latest = backtrace.at(-1)!;
      if (count++ > 0 && latest.address === returnAddress - 4) latest.times++;
      else if (backtrace.push(this.#entry(returnAddress - 4)) > mostEntries) break;
    }
    const truncated = backtrace.length > mostEntries || count === MOST_CALLERS;
    return { backtrace: backtrace.slice(0, mostEntries), truncated, registers: byName(registers) };
  }

  #entry(address: number): BacktraceEntry & { times: number } {
    const [procedure, location] = [this.code.procedureAt(address)?.name, locate(this.code.lines, address)];
    return { address, procedure, location, times: 1 };
  }
}

interface Ended {
  readonly program: ExecutableProgram;
  readonly layout: Layout;
  readonly engine: StartedEngine;
  readonly parameters: SystemParameters;
}

/** The whole story of a run that its program did not end. */
export function explain(
  { ending, message, pc, stop }: End,
  { program, layout, engine, parameters }: Ended,
): { message: string; whereabouts?: Whereabouts } {
  const locator = new Locator(program);
  // A checker finds its fault when the hardware has gone some way past it.
  const isInPlace = ending === 'fault' ? stop !== undefined : engine.time > 0;
  const whereabouts = isInPlace ? locator.whereabouts(registersOf(engine, parameters), engine.memory) : undefined;
  const why = stop?.reason === 'wild-address' ? whyWild(layout, stop.address) : '';
  const advice = stop ? cLibraryAdvice(program.executable) : '';
  return { message: locator.placeMessage(whereabouts?.registers.pc ?? pc, message + why + advice), whereabouts };
}

/** What to add to the message about a fault, if the program was linked with a C library. */
function cLibraryAdvice({ sections, symbols }: Executable): string {
  // glibc's start-up file brings the note, which outlasts `strip`. musl and uClibc are known by their entries.
  if (!sections.has('.note.ABI-tag') && !symbols.some(({ name }) => /^__(libc_start|uClibc)_main$/.test(name)))
    return '';
  const flags = '-mcpu=405 -O2 -msoft-float -ffreestanding -nostdlib -static -fno-pic -no-pie'.split(' ');
  const command = ['powerpc-linux-gnu-gcc', ...flags, '-I', `${PACKAGE_FOLDER}examples/c`, 'program.c', '-lgcc'];
  return (
    "\nThis is a C library's start-up, which needs more of Linux and of the processor than there is here. " +
    `Include "system.h" in place of the library's headers, and build with\n  ${shellCommand(command)}`
  );
}
