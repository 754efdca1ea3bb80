/** The debugger's side of the protocol, and a run that waits for it. */
import { once } from 'node:events';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';
import { CapturedStreams, run, type RunOptions, type Source } from '../../../host/index.ts';

export function framed(body: string) {
  const sum = [...Buffer.from(body, 'latin1')].reduce((total, byte) => total + byte, 0);
  return `$${body}#${(sum % 256).toString(16).padStart(2, '0')}`;
}

/** Starts a run on any free port. It is interrupted if the test ends first. */
export async function serve(source: Source, options: RunOptions = {}) {
  const [streams, warnings, controller] = [new CapturedStreams(), [] as string[], new AbortController()];
  onTestFinished(() => controller.abort());
  let onListening!: (port: number) => void;
  const listening = new Promise<number>((resolve) => (onListening = resolve));
  const onWarning = (warning: string) => void warnings.push(warning);
  const ended = run(source, { streams, gdb: 0, onListening, onWarning, signal: controller.signal, ...options }).then(
    (result) => ({ ...result, warnings, stdout: streams.stdout.toString() }),
  );
  const port = await Promise.race([listening, ended.then(({ message }) => Promise.reject(new Error(message)))]);
  return { port, ended, interrupt: () => controller.abort() };
}

export async function attach(source: Source, options: RunOptions = {}) {
  const served = await serve(source, options);
  const socket = connect({ port: served.port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
  onTestFinished(() => void socket.destroy());
  let [received, printed] = ['', ''];
  socket.on('data', (text) => (received += text));

  /** The next match of the pattern in what the server sends. All up to its end is used up. */
  async function next(pattern: RegExp) {
    while (!pattern.test(received)) await once(socket, 'data');
    const found = pattern.exec(received)!;
    received = received.slice(found.index + found[0].length);
    return found;
  }

  async function answer(): Promise<string> {
    const [packet, body] = await next(/\$([^#]*)#../);
    if (packet !== framed(body)) throw new Error(`bad checksum in ${packet}`);
    if (!/^O(?!K)/.test(body)) return body;
    printed += Buffer.from(body.slice(1), 'hex').toString();
    return answer();
  }

  const ask = (body: string) => (socket.write(framed(body)), answer());
  const takePrinted = () => [printed, (printed = '')][0];
  return {
    ...{ ...served, socket, next, answer, ask, takePrinted },
    register: async (number: number) => parseInt(await ask(`p${number.toString(16)}`), 16),
    monitor: async (line: string) => (await ask(`qRcmd,${Buffer.from(line).toString('hex')}`), takePrinted()),
  };
}
