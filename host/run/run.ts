/** One run of one program, from its options to its statistics. */
import type { ByteMemory } from '../../emulator/process/memory.ts';
import type { Refusal } from '../../emulator/process/permissions.ts';
import { SystemCalls } from '../../emulator/process/system-calls.ts';
import type { Recording } from '../../emulator/simulator/index.ts';
import type { Options } from '../options/table.ts';
import { writeOutput } from '../output/files.ts';
import type { Source } from '../source/sources.ts';
import { closeAll } from './close-all.ts';
import { START_ENGINE, type StartedEngine } from './engines.ts';
import { execute, executeToRegion, type End } from './execute.ts';
import type { Attachment, Instrumentation } from './instruments.ts';
import { prepare } from './prepare.ts';
import { Regions } from './region.ts';
import { statisticsOf, type Statistics } from './statistics.ts';
import { ProcessStreams, type ProgramStreams } from './streams.ts';
import type { Whereabouts } from './whereabouts.ts';

export interface RunOptions extends Options {
  /** The program's arguments. */
  readonly args?: readonly string[];
  /** By default, this process's own. */
  readonly streams?: ProgramStreams;
  /** Ends the run early, with its files and statistics complete. */
  readonly signal?: AbortSignal;
  /** Hears the compiler's warnings, of each file that the program is refused, and of a waveform that falls short. */
  readonly onWarning?: (message: string) => void;
  /** Hears of slow work before the first cycle, such as a build by Verilator. */
  readonly onProgress?: (message: string) => void;
  /** Hears the port of 127.0.0.1 on which the run now waits for gdb. */
  readonly onListening?: (port: number) => void;
}

export interface RunOutcome {
  /** As the command line would exit. */
  readonly status: number;
  /** Why the run ended, unless the program ended it. */
  readonly message?: string;
  /** Where the program was then, unless the machine had not started or had gone past the fault. */
  readonly whereabouts?: Whereabouts;
  readonly statistics: Statistics;
  /** The files that went into the result, but for the program: those that it includes or opens, and users' modules. */
  readonly files: readonly string[];
}

/** Keeps a program that tries one name after another from filling the host's memory. */
const MOST_REFUSALS = 20;

/** A fault of the running program is an outcome. Bad input, and an output that cannot be written, are a `UserError`. */
export async function runWith<Findings>(
  source: Source,
  runOptions: Omit<RunOptions, 'onListening'>,
  instrumentation?: Instrumentation<Findings>,
): Promise<RunOutcome & Findings> {
  const { streams = new ProcessStreams(), signal, onWarning = () => {}, onProgress, ...options } = runOptions;
  const prepared = await prepare(source, options, onWarning, instrumentation);
  const { program, config, instruments, layout, files } = prepared;
  const machine = { ...prepared.machine, signal, onProgress };
  let engine = await START_ENGINE[config.fastForward ? 'isa' : config.engine](machine);
  const open: Recording[] = [engine];
  const attachments: Attachment<Findings>[] = [];
  try {
    const system = new SystemCalls({
      memory: memoryOf(() => engine),
      streams,
      heap: layout.heap,
      pages: layout.image.pages,
      readable: options.allowRead,
      writable: options.allowWrite,
      onRefusal: refusalReporter(program.file, onWarning),
      onGrant: (path) => files.add(path),
    });
    open.push(system);
    const execution = { system, streams, signal, maxCycles: config.maxCycles ?? Infinity };

    let end: End | undefined;
    let skipped: number | undefined;
    if (config.fastForward) {
      end = await executeToRegion({ ...execution, engine, regions: new Regions(engine) });
      if (end) {
        onWarning(`${program.file}: the run ended before any measured region, so --fast-forward counted no cycles`);
      } else {
        skipped = engine.counters().instructions;
        machine.image = engine.imageNow!();
        engine = open[0] = await START_ENGINE[config.engine](machine);
      }
    }
    for (const { attach } of end ? [] : instruments) {
      if (attach) attachments.push(await attach(engine, machine));
      engine = attachments.at(-1)?.engine ?? engine;
    }
    const regions = new Regions(engine);
    const drive = attachments.find((attachment) => attachment.execute)?.execute ?? execute;
    end ??= await drive({ ...execution, engine, regions });
    const statistics = statisticsOf({ ...end, program: program.file, config, skipped }, regions);
    if (options.stats !== undefined) writeOutput(options.stats, `${JSON.stringify(statistics, null, 2)}\n`);
    const finished = attachments.splice(0);
    closeAll(finished);
    const ended = { program, layout, engine, parameters: machine.parameters };
    return {
      ...Object.assign({}, ...finished.map(({ findings }) => findings?.())),
      status: end.status,
      ...(end.message !== undefined && (await import('./locator.ts')).explain(end, ended)),
      statistics,
      files: [...files].filter((file) => file !== source.file),
    };
  } finally {
    closeAll([...open, ...attachments]);
  }
}

/** The memory of whichever engine is running the program at the time. */
function memoryOf(engine: () => StartedEngine): ByteMemory {
  return {
    contains: (address, length) => engine().memory.contains(address, length),
    readBytes: (address, length) => engine().memory.readBytes(address, length),
    writeBytes: (address, bytes) => engine().memory.writeBytes(address, bytes),
  };
}

function refusalReporter(file: string, onWarning: (message: string) => void): (refusal: Refusal) => void {
  const reported = new Set<string>();
  return ({ path, resolved, access }) => {
    const message = `${file}: the program may not ${access} ${path}; to let it, give --allow-${access} ${resolved}`;
    if (reported.has(message) || reported.size === MOST_REFUSALS) return;
    reported.add(message);
    onWarning(message);
  };
}
