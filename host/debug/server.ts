/** `--gdb`: hands a run to a debugger, and sees it to its end whatever the debugger does. */
import { resolve } from 'node:path';
import type { BenchEngine } from '../../emulator/engines/history.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { microcodeFrom } from '../hardware/microcode.ts';
import type { ExecutableProgram } from '../program/program.ts';
import type { Machine } from '../run/engines.ts';
import { execute, type End, type Execution } from '../run/execute.ts';
import { EXIT_STATUS } from '../run/exit-status.ts';
import type { Instrument } from '../run/instruments.ts';
import { Locator } from '../run/locator.ts';
import type { RunOptions } from '../run/run.ts';
import { withDwarf } from '../scheme/debug-info/dwarf.ts';
import { Connection, listen, type Listener } from './connection.ts';
import { Debuggee } from './debuggee.ts';
import { Lookback } from './lookback.ts';
import { Session, type Parting, type Subject } from './session.ts';

interface ServerOptions extends RunOptions {
  readonly port: number;
}

export function gdbServer(program: ExecutableProgram, options: ServerOptions): Instrument<never> {
  const { file, executable, info } = program;
  const warn = (message: string): void => options.onWarning?.(`${file}: ${message}`);
  const locator = new Locator(program);
  const contents = info ? withDwarf({ executable, info }, process.cwd()) : executable.file;
  const served = { path: resolve(file), contents };
  return {
    async attach(engine, machine) {
      const { parameters, image } = machine;
      const lookback =
        engine.bench &&
        new Lookback(engine as BenchEngine, parameters, locator.code, await microcodeFrom(machine.microcode));
      const readOnly = whyReadOnly(machine, options);
      return {
        engine: lookback?.engine,
        execute(execution) {
          const debuggee = new Debuggee(execution, parameters);
          return debug(execution, options, {
            debuggee,
            locator,
            lookback,
            labels: image.labels,
            served,
            readOnly,
            warn,
          });
        },
        close: () => lookback?.close(),
      };
    },
  };
}

function whyReadOnly({ parameters, observers }: Machine, { engine, trigger, html }: RunOptions): string | undefined {
  if (engine === 'isa') return undefined;
  if (engine === 'lockstep' || observers.length > 0) return 'in lockstep, where the model would not follow';
  if ((trigger ?? html) !== undefined) {
    return `under ${trigger === undefined ? '--html' : '--trigger'}, whose window is made by running the cycles again`;
  }
  const stateful = parameters.parts?.find(({ state }) => state);
  return stateful && `with the part \`${stateful.name}\`, whose state would change twice`;
}

async function debug(execution: Execution, { port, onListening }: ServerOptions, subject: Subject): Promise<End> {
  const { signal } = execution;
  const { debuggee, lookback, warn } = subject;
  let listener: Listener;
  try {
    listener = await listen(port);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { ending: 'interrupted', status: EXIT_STATUS.badInput, message: error.message };
  }

  let connection: Connection | undefined;
  let parting: Parting | undefined;
  const hangUp = (): void => (listener.close(), connection?.close());
  signal?.addEventListener('abort', hangUp);
  try {
    await debuggee.settle();
    if (debuggee.end || signal?.aborted) return debuggee.end ?? (await execute(execution));
    onListening?.(listener.port);
    const socket = await listener.socket;
    connection = socket && new Connection(socket, warn);
    if (connection && !signal?.aborted) parting = await new Session(connection, subject).serve();
  } finally {
    signal?.removeEventListener('abort', hangUp);
    hangUp();
    lookback?.close();
  }
  if (debuggee.end) return debuggee.end;
  if (parting === 'killed') return { ending: 'interrupted', status: EXIT_STATUS.interrupted, message: 'killed by gdb' };
  if (parting === 'lost' && !signal?.aborted) warn('the debugger has gone away, so the program runs on without it');
  return execute(execution);
}
