/** The command line's dealings with its process. */
import { errorCode } from '../../emulator/process/errno.ts';
import { hostStreams } from '../../emulator/process/streams.ts';
import { attemptWrite } from '../../waveforms/vcd/output-file.ts';

/** Writes in step with the simulated program's own output. A reader that has gone, such as `head`, is no error. */
function write(descriptor: 1 | 2, text: string): void {
  try {
    hostStreams().write(descriptor, Buffer.from(text));
  } catch (error) {
    if (errorCode(error) !== 'EPIPE') throw error;
  }
}

export function print(text: string): void {
  attemptWrite('standard output', () => write(1, text));
}

export function report(text: string): void {
  write(2, text.endsWith('\n') ? text : `${text}\n`);
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Gives `work` a signal that Ctrl-C aborts, so that it can finish its files. A second one must not cut that short, since
 * npm and `timeout` deliver each signal twice.
 */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  for (const name of STOP_SIGNALS) process.on(name, abort);
  try {
    return await work(controller.signal);
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, abort);
  }
}
