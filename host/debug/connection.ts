/** The framing of gdb's remote protocol: packets with checksums, their acknowledgements, and the interrupt. */
import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { errorCode } from '../../emulator/process/errno.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { printable } from '../output/text-table.ts';

/** The most characters in a packet that we take. */
export const PACKET_SIZE = 0x4000;

const LOOPBACK = '127.0.0.1';
const INTERRUPT = '\x03';

/** Keeps a stream of garbage from filling the terminal. */
const MOST_COMPLAINTS = 10;
const LONGEST_QUOTATION = 40;

const REFUSALS: Readonly<Record<string, string>> = {
  EADDRINUSE: 'the port is in use',
  EACCES: 'only a privileged user may have that port',
};

/** A port that takes one debugger. */
export interface Listener {
  readonly port: number;
  /** It is absent if the listener is closed first. */
  readonly socket: Promise<Socket | undefined>;
  close(): void;
}

export async function listen(port: number): Promise<Listener> {
  const server = createServer({ noDelay: true });
  const close = (): void => void server.close();
  const socket = new Promise<Socket | undefined>((resolve) => {
    server.once('close', resolve).once('connection', (socket) => {
      // An error is followed by `close`.
      resolve(socket.on('error', () => {}));
      close();
    });
  });
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const cause = REFUSALS[errorCode(error) ?? ''] ?? (error as Error).message;
    throw new UserError(`cannot wait for gdb on ${LOOPBACK}:${port}: ${cause}; give another, or 0 for any free one`);
  }
  return { port: (server.address() as AddressInfo).port, socket, close };
}

function checksum(body: string): string {
  let sum = 0;
  for (let i = 0; i < body.length; i++) sum += body.charCodeAt(i);
  return (sum & 0xff).toString(16).padStart(2, '0');
}

/** Each character of a packet is one byte. */
export class Connection {
  /** Packets are acknowledged until gdb asks for an end to that. */
  acknowledges = true;
  /** Hears of anything that should stop a running program: an interrupt, a packet, or the end of the connection. */
  onAttention: (() => void) | undefined;
  readonly #socket: Socket;
  readonly #warn: (message: string) => void;
  /** Interrupts keep their places among the packets. */
  readonly #received: string[] = [];
  #pending = '';
  /** The latest packet that we sent, until gdb has it. */
  #unacknowledged = '';
  #isOpen = true;
  #complaints = 0;
  #wake = (): void => {};

  constructor(socket: Socket, warn: (message: string) => void) {
    this.#socket = socket;
    this.#warn = warn;
    socket.setEncoding('latin1');
    socket.on('data', (text: string) => this.#receive(text));
    socket.on('close', () => this.close());
    if (socket.destroyed) this.close();
  }

  get isOpen(): boolean {
    return this.#isOpen;
  }

  get wantsAttention(): boolean {
    return this.#received.length > 0 || !this.#isOpen;
  }

  /** gdb has stopped waiting for our answer, and has sent something else. */
  get hasMovedOn(): boolean {
    return this.#received.some((packet) => packet !== INTERRUPT);
  }

  /** The next packet, or nothing once the connection has ended. An interrupt means nothing to a stopped program. */
  async next(): Promise<string | undefined> {
    for (;;) {
      const packet = this.#received.shift();
      if (packet === INTERRUPT) continue;
      if (packet !== undefined || !this.#isOpen) return packet;
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }

  send(body: string): void {
    const escaped = body.replace(/[#$*}]/g, (byte) => `}${String.fromCharCode(byte.charCodeAt(0) ^ 0x20)}`);
    const packet = `$${escaped}#${checksum(escaped)}`;
    this.#write(packet);
    if (this.acknowledges) this.#unacknowledged = packet;
  }

  /** Shows text on gdb's console, which it allows while it waits for the program or for a monitor command. */
  print(text: string): void {
    const bytes = Buffer.from(text);
    const most = PACKET_SIZE / 4;
    for (let start = 0; start === 0 || start < bytes.length; start += most) {
      this.send(`O${bytes.toString('hex', start, start + most)}`);
    }
  }

  complain(text: string, fault: string): void {
    if (this.#complaints++ >= MOST_COMPLAINTS) return;
    const quoted = printable(text.slice(0, LONGEST_QUOTATION)) + (text.length > LONGEST_QUOTATION ? '...' : '');
    const last = this.#complaints === MOST_COMPLAINTS ? '; no more will be reported' : '';
    this.#warn(`ignored a malformed packet from the debugger, \`${quoted}\`: ${fault}${last}`);
  }

  close(): void {
    if (!this.#isOpen) return;
    this.#isOpen = false;
    if (this.#pending !== '') this.complain(this.#pending, 'it was never finished');
    this.#socket.destroySoon();
    this.#notify();
  }

  #write(text: string): void {
    if (this.#isOpen) this.#socket.write(text, 'latin1');
  }

  #notify(): void {
    this.#wake();
    this.onAttention?.();
  }

  #receive(text: string): void {
    if (!this.#isOpen) return;
    this.#pending += text;
    // Any web page can have a browser send a request here, with packets in its body.
    if (/^[A-Z]+ \//.test(this.#pending)) {
      this.complain(this.#pending, 'it is a request for a web page');
      this.#pending = '';
      return this.close();
    }
    for (let piece; (piece = this.#nextPiece()) !== undefined;) {
      this.#pending = this.#pending.slice(piece.length);
      // gdb also sends `-` when it tires of waiting, and must not get an old answer for that.
      if (piece === '-') this.#write(this.#unacknowledged);
      else if (piece === '+') this.#unacknowledged = '';
      else if (piece === INTERRUPT) this.#received.push(piece);
      else this.#take(piece);
    }
    if (this.wantsAttention) this.#notify();
  }

  /** One signal, one packet, or a run of anything else. Gives nothing while a packet is incomplete. */
  #nextPiece(): string | undefined {
    const pending = this.#pending;
    if (/^\$[^$#]*(#[^$]?)?$/.test(pending)) return pending.length > PACKET_SIZE + 4 ? pending : undefined;
    // eslint-disable-next-line no-control-regex
    return /^([+\-\x03]|\$[^$#]*(#[^$]{0,2})?|[^$\x03]+)/.exec(pending)?.[0];
  }

  #take(piece: string): void {
    if (!piece.startsWith('$')) return this.complain(piece, 'it does not start with `$`');
    const [body, sum] = piece.slice(1).split('#');
    const due = checksum(body);
    const isSound = sum?.toLowerCase() === due && body.length <= PACKET_SIZE;
    if (this.acknowledges) this.#write(isSound ? '+' : '-');
    if (isSound) return void this.#received.push(body);
    this.complain(piece, body.length > PACKET_SIZE ? `it is longer than ${PACKET_SIZE}` : `it should end in #${due}`);
  }
}
