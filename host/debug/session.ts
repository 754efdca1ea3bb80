/** Answers gdb's packets, which appendix E of its manual defines. */
import { byName, type Registers } from '../../emulator/engines/registers.ts';
import type { StopReason } from '../../emulator/model/stop.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import type { End } from '../run/execute.ts';
import { Breakpoints, type WatchKind } from './breakpoints.ts';
import { PACKET_SIZE, type Connection } from './connection.ts';
import type { Goal } from './debuggee.ts';
import { step } from './goals.ts';
import { viewMemory } from './ledger.ts';
import { monitor, type Monitored } from './monitor.ts';
import { describeTarget, registerNames, withRegister } from './register-set.ts';
import { serveFile } from './served-file.ts';

export interface Subject extends Omit<Monitored, 'advance'> {
  /** The executable that gdb is to read, and its name. */
  readonly served: { readonly path: string; readonly contents: Uint8Array };
  /** Why gdb may not write to the machine, if it may not. */
  readonly readOnly?: string;
  warn(message: string): void;
}

/** `ended` means that gdb has heard of the end of the run. */
export type Parting = 'ended' | 'detached' | 'killed' | 'lost';

/** gdb's own numbers. */
const SIGNAL = { interrupt: 2, illegal: 4, trap: 5, abort: 6, segment: 11, system: 12, timeLimit: 24 } as const;

const SIGNAL_OF_STOP: Readonly<Record<StopReason, number>> = {
  'system-call': SIGNAL.system,
  trap: SIGNAL.trap,
  'illegal-instruction': SIGNAL.illegal,
  'floating-point': SIGNAL.illegal,
  'wild-address': SIGNAL.segment,
  'wild-fetch': SIGNAL.segment,
  coprocessor: SIGNAL.abort,
};

const FEATURES = `PacketSize=${PACKET_SIZE.toString(16)};QStartNoAckMode+;qXfer:features:read+;qXfer:exec-file:read+`;

/** By the type in a `Z` packet, from 2 on. */
const WATCH_KINDS: readonly WatchKind[] = ['watch', 'rwatch', 'awatch'];
const LONGEST_WATCH = 4096;

const [OK, ERROR, UNSUPPORTED] = ['OK', 'E01', ''];

/** gdb gives up on a monitor command that is silent for some seconds. */
const MILLISECONDS_BETWEEN_SIGNS_OF_LIFE = 1000;

const hexByte = (value: number): string => hexWord(value).slice(-2);
const stoppedBy = (signal: number): string => `S${hexByte(signal)}`;
const number = (hex: string): number => parseInt(hex, 16);

/** Nothing is sent for an answer that is absent. */
type Answer = string | undefined;

/** How a packet starts, the form of the rest, and its meaning. In a form, `N` is a number and `B` a string of bytes. */
type Rule = readonly [start: string, form: string, answer: (...operands: string[]) => Answer | Promise<Answer>];

export class Session {
  readonly #connection: Connection;
  readonly #subject: Subject;
  readonly #breakpoints = new Breakpoints();
  readonly #names: readonly string[];
  #parting: Parting | undefined;
  #read: ReturnType<typeof viewMemory> | undefined;
  #stopReply = stoppedBy(SIGNAL.trap);
  #hasShownEnd = false;
  #hasAltered = false;
  /** gdb has set the program counter, so a breakpoint there has yet to be met. */
  #hasJumped = false;
  /** gdb takes a PowerPC's watchpoint to stop before the access, and steps over that. Here it has been made. */
  #isOneStepAhead = false;

  readonly #rules: readonly Rule[] = [
    ['qSupported', '.*', () => FEATURES],
    ['QStartNoAckMode', '', () => ((this.#connection.acknowledges = false), OK)],
    ['qXfer:features:read:', 'target.xml:(N),(N)', (...range) => part(describeTarget(this.#names), range)],
    ['qXfer:exec-file:read:', '\\w*:(N),(N)', (...range) => part(this.#subject.served.path, range)],
    ['vFile:', '(\\w+):(.*)', (operation, operands) => this.#serveFile(operation, operands)],
    // So gdb kills the program when it quits, as it does one that it has started.
    ['qAttached', '.*', () => '0'],
    ['H', '.*', () => OK],
    ['?', '', () => this.#stopReply],
    ['g', '', () => this.#registersInHex(this.#names)],
    ['p', '(N)', (index) => this.#registersInHex(this.#names.slice(number(index), number(index) + 1)) || ERROR],
    ['P', '(N)=([\\da-f]{8})', (index, value) => this.#writeRegister(this.#names[number(index)], number(value))],
    ['m', '(N),(N)', (address, length) => this.#readMemory(number(address), number(length))],
    ['M', '(N),(N):(B)', (address, length, bytes) => this.#writeMemory(number(address), number(length), bytes)],
    ['Z', '(\\d),(N),(N)', (...operands) => this.#setBreakpoint(true, operands.map(number))],
    ['z', '(\\d),(N),(N)', (...operands) => this.#setBreakpoint(false, operands.map(number))],
    ['vCont?', '', () => 'vCont;c;C;s;S;r'],
    ['vCont;', '([cs]|[CS]N|r(N),(N))(?:[:;].*)?', (...operands) => this.#resume(...operands)],
    ...['c', 's'].map((action): Rule => [action, '', () => this.#resume(action)]),
    ...['C', 'S'].map((action): Rule => [action, 'N', () => this.#resume(action)]),
    ['qRcmd,', '(B)', (line) => this.#monitor(Buffer.from(line, 'hex').toString())],
    ['D', '(?:;N)?', () => ((this.#parting = 'detached'), OK)],
    ['vKill', ';N', () => ((this.#parting = 'killed'), OK)],
    ['k', '', () => void (this.#parting = 'killed')],
  ];

  constructor(connection: Connection, subject: Subject) {
    this.#connection = connection;
    this.#subject = subject;
    this.#names = registerNames(subject.debuggee.registers());
    connection.onAttention = () => subject.debuggee.interrupt();
  }

  async serve(): Promise<Parting> {
    while (!this.#parting) {
      const packet = await this.#connection.next();
      if (packet === undefined) return 'lost';
      const answer = await this.#answer(packet);
      if (answer !== undefined) this.#connection.send(answer);
    }
    return this.#parting;
  }

  async #answer(packet: string): Promise<Answer> {
    const rule = this.#rules.find(([start]) => packet.startsWith(start));
    if (!rule) return UNSUPPORTED;
    const [start, form, answer] = rule;
    const pattern = form.replaceAll('N', '[\\da-fA-F]{1,16}').replaceAll('B', '(?:[\\da-fA-F]{2})*');
    const [whole, ...operands] = new RegExp(`^${pattern}$`, 's').exec(packet.slice(start.length)) ?? [];
    try {
      if (whole !== undefined) return await answer(...operands);
      this.#connection.complain(packet, `that is not what follows \`${start}\``);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.#subject.warn(`gdb may not write to the machine ${error.message}`);
    }
    return ERROR;
  }

  #serveFile(operation: string, operands: string): string {
    const { path, contents } = this.#subject.served;
    return serveFile(path, contents, operation, operands.split(','));
  }

  #registersInHex(names: readonly string[]): string {
    const values = byName(this.#subject.debuggee.registers());
    return names.map((name) => (name in values ? hexWord(values[name]) : 'xxxxxxxx')).join('');
  }

  #readMemory(address: number, length: number): string {
    this.#read ??= viewMemory(this.#subject.debuggee, this.#subject.locator);
    return Buffer.from(this.#read(address, Math.min(length, PACKET_SIZE / 2))).toString('hex') || ERROR;
  }

  async #writeRegister(name: string | undefined, value: number): Promise<string> {
    const registers = this.#subject.debuggee.registers();
    // After calling a procedure, gdb writes every register back.
    if (name === 'msr' || (name && byName(registers)[name] === value)) return OK;
    const changed = name && withRegister(registers, name, value);
    if (!changed) return ERROR;
    await this.#alter(changed);
    this.#hasJumped ||= name === 'pc';
    return OK;
  }

  async #writeMemory(address: number, length: number, hex: string): Promise<string> {
    const { debuggee } = this.#subject;
    const bytes = Buffer.from(hex, 'hex');
    if (bytes.length !== length || !bytes.every((_, i) => debuggee.canRead(address + i))) return ERROR;
    if (length > 0) await this.#alter(debuggee.registers(), () => debuggee.memory.writeBytes(address, bytes));
    return OK;
  }

  async #alter(registers: Registers, meanwhile?: () => void): Promise<void> {
    const { debuggee, lookback, readOnly, warn } = this.#subject;
    if (readOnly) throw new Refusal(readOnly);
    if (debuggee.end) throw new Refusal('once the run is over');
    if (!debuggee.isBetween) throw new Refusal('in the midst of an instruction; `stepi` first');
    if (!this.#hasAltered) warn("gdb has written to the machine, so the statistics are no longer the program's own");
    [this.#hasAltered, this.#read] = [true, undefined];
    await debuggee.alter(registers, meanwhile);
    lookback?.restart();
  }

  #setBreakpoint(inserts: boolean, [type, address, length]: number[]): string {
    const { addresses, watchpoints } = this.#breakpoints;
    const [kind, key] = [WATCH_KINDS[type - 2], `${type},${address},${length}`];
    if (type < 2) addresses[inserts ? 'add' : 'delete'](address);
    else if (kind === undefined) return UNSUPPORTED;
    else if (!inserts) watchpoints.delete(key);
    else if (length > LONGEST_WATCH || !this.#subject.debuggee.memory.contains(address, length)) return ERROR;
    else watchpoints.set(key, { kind, address, length });
    return OK;
  }

  /** A signal that gdb asks us to deliver is dropped, since a program here can handle none. */
  async #resume(action = 'c', start = '0', end = '0'): Promise<Answer> {
    const { debuggee, labels } = this.#subject;
    const breakpoints = this.#breakpoints;
    const { pc } = debuggee.registers();
    const steps = !/^c/i.test(action);
    const staysPut = steps ? this.#isOneStepAhead : this.#hasJumped && breakpoints.addresses.has(pc);
    this.#isOneStepAhead = this.#hasJumped = false;
    const trap = stoppedBy(SIGNAL.trap);
    if (staysPut) return (this.#stopReply = trap);

    const goals = [
      ...(breakpoints.isEmpty ? [] : [breakpoints.goal(debuggee)]),
      ...(steps ? [step(labels, pc, number(start), number(end))] : []),
    ];
    let isMet = false;
    await this.#advance(goals.length > 0 ? (moment) => (isMet = goals.some((goal) => goal(moment))) : undefined);
    if (!isMet && this.#connection.isOpen) await debuggee.settle();
    if (debuggee.end) return this.#reportEnd(debuggee.end);
    const hit = breakpoints.isEmpty ? undefined : breakpoints.hit;
    this.#isOneStepAhead = hit !== undefined;
    const reason = hit ? `T${hexByte(SIGNAL.trap)}${hit.kind}:${hit.address.toString(16)};` : trap;
    return (this.#stopReply = isMet ? reason : stoppedBy(SIGNAL.interrupt));
  }

  async #advance(goal: Goal | undefined): Promise<void> {
    this.#read = undefined;
    if (!this.#connection.wantsAttention) await this.#subject.debuggee.advance(goal);
  }

  /** A fault or the limit of cycles is a signal, after which gdb can look around. Going on from there ends the run. */
  #reportEnd({ ending, status, message, stop }: End): string {
    const fault = stop ? SIGNAL_OF_STOP[stop.reason] : SIGNAL.abort;
    const signal = ending === 'fault' ? fault : ending === 'cycle-limit' ? SIGNAL.timeLimit : SIGNAL.interrupt;
    if (ending === 'exit' || ending === 'interrupted' || this.#hasShownEnd) {
      this.#parting = 'ended';
      return ending === 'exit' ? `W${hexByte(status)}` : `X${hexByte(signal)}`;
    }
    this.#hasShownEnd = true;
    this.#connection.print(`${message}\n`);
    return (this.#stopReply = stoppedBy(signal));
  }

  async #monitor(line: string): Promise<Answer> {
    const connection = this.#connection;
    const timer = setInterval(() => connection.print(''), MILLISECONDS_BETWEEN_SIGNS_OF_LIFE);
    const advance = (goal: Goal): Promise<void> => this.#advance(goal);
    const text = await monitor({ ...this.#subject, advance }, line).finally(() => clearInterval(timer));
    if (connection.hasMovedOn) return undefined;
    connection.print(text);
    return OK;
  }
}

/** Completes "gdb may not write to the machine". */
class Refusal extends UserError {}

/** The answer to `qXfer`, which says whether there is more. */
function part(text: string, range: string[]): string {
  const [offset, length] = range.map(number);
  const bytes = Buffer.from(text);
  return (offset + length < bytes.length ? 'm' : 'l') + bytes.toString('latin1', offset, offset + length);
}
