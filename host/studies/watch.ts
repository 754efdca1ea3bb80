/** Runs a program on the model with an observer, for counts that the statistics do not have. */
import type { IsaEngine, Observer } from '../../emulator/engines/isa.ts';
import { CapturedStreams } from '../../emulator/process/streams.ts';
import { REGION_CALL } from '../../emulator/process/system-calls.ts';
import { decode } from '../../hdl/processor/architecture/decoding.ts';
import { REGISTERS } from '../../hdl/processor/architecture/registers.ts';
import type { TrapCause } from '../../hdl/processor/architecture/traps.ts';
import type { Settings } from '../options/table.ts';
import type { ExecutableProgram } from '../program/program.ts';
import { runWith } from '../run/run.ts';
import { StudyFailure, type Laboratory } from './laboratory.ts';
import type { Program } from './programs.ts';

/** Tells a watcher of what the statistics cover: the regions that the program marks, or if it marks none, all. */
class InRegions<Watcher extends Observer> implements Observer {
  watcher: Watcher;
  readonly #fresh: () => Watcher;
  #state: 'unmarked' | 'inside' | 'outside' = 'unmarked';

  constructor(fresh: () => Watcher) {
    this.#fresh = fresh;
    this.watcher = fresh();
  }

  retired(engine: IsaEngine, pc: number): void {
    if (this.#state !== 'outside') this.watcher.retired(engine, pc);
    // An observer does not hear of a system call, so this looks at the instruction that comes next.
    if (engine.register(0) !== REGION_CALL || decode(engine.memory.read32(engine.model.pc))?.spelling !== 'sc') return;
    if (this.#state === 'unmarked') this.watcher = this.#fresh();
    this.#state = engine.register(REGISTERS.result) === 1 ? 'inside' : 'outside';
  }

  trapped(engine: IsaEngine, pc: number, cause: TrapCause): void {
    if (this.#state !== 'outside') this.watcher.trapped(engine, pc, cause);
  }
}

export async function watch<Watcher extends Observer>(
  { options: { signal } }: Laboratory,
  { file, text, input = '' }: Program,
  settings: Settings,
  watcherFor: (program: ExecutableProgram) => Watcher,
): Promise<Watcher> {
  let observer: InRegions<Watcher> | undefined;
  const streams = new CapturedStreams(Buffer.from(input));
  const options = { ...settings, engine: 'isa', streams, signal } as const;
  const { status, message } = await runWith({ file, text }, options, async (program) => {
    observer = new InRegions(() => watcherFor(program));
    return [{ observer }];
  });
  signal?.throwIfAborted();
  if (status !== 0) throw new StudyFailure(`${file}: ${message ?? streams.stderr.toString().trim()}`);
  return observer!.watcher;
}

export function addressOf({ file, executable }: ExecutableProgram, procedure: string): number {
  const symbol = executable.symbols.find(({ name }) => name === procedure);
  if (!symbol) throw new StudyFailure(`${file} no longer has \`${procedure}\`, which a study watches`);
  return symbol.address;
}
