/** The paths, from the board down, of the signals and memories that tools use. No tool spells a path itself. */
import { SHADOWED } from '../coprocessor/shadows.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import { pathOf, PLACES } from '../parts/part.ts';

const core = 'chip.core';
const specials = `${core}.memory.specialRegisters`;
const sequencer = 'chip.coprocessor.sequencer';
const copier = 'chip.coprocessor.copier';

function group<const F extends string>(path: string, fields: readonly F[]): Readonly<Record<F, string>> {
  return Object.fromEntries(fields.map((field) => [field, `${path}.${field}`])) as Record<F, string>;
}

const stage = (name: string): Readonly<Record<'valid' | 'pc' | 'word', string>> =>
  group(`${core}.${name}`, ['valid', 'pc', 'word']);

const WRITE = ['valid', 'address', 'data', 'lanes'] as const;

export const SIGNALS = {
  /** The board's inputs: see `Host`. */
  host: group('host', ['entry', 'resume', 'returns', 'value', 'failed']),
  labelled: 'labelled',
  stopped: 'stopped',
  stopReason: 'chip.stop',
  /** The register behind that. While it holds `reset`, the core discards its pipeline and goes to `host.entry`. */
  halted: `${core}.writeBack.halted`,
  /** A cache has not finished with the bus. */
  busy: 'chip.memory.busy',

  stages: {
    fetch: stage('fetcher.outgoing'),
    decode: stage('decode.now'),
    execute: stage('execute.now'),
    memory: stage('memory.now'),
    writeBack: { valid: 'retires', pc: 'chip.outcome.pc', word: 'chip.outcome.word' },
  },
  /** High when a stage will have room for another instruction in the next cycle. */
  ready: { decode: `${core}.decode.ready`, execute: `${core}.execute.ready`, memory: `${core}.memory.ready` },
  /** The instruction in the memory stage `leaves` it, if only by a trap or in part, or `retires` in the next cycle. */
  memoryStage: group(`${core}.memory`, ['leaves', 'retires']),
  /** What the cycle is charged to, and whether it counts an entry to that activity. */
  kind: 'chip.outcome.kind',
  activity: 'monitor.activity',
  previousActivity: 'monitor.previous',
  enters: 'monitor.enters',
  /** The cycles since an instruction of the program retired. */
  pause: 'monitor.pause',
  /** Since the latest system call. */
  longestPause: 'monitor.longestPause',
  /** Only on a guarded board. */
  guard: group('guard', ['faulted', 'address']),

  /** Only in a machine with a coprocessor: a check fails on the instruction in the memory stage. */
  raised: group('chip.coprocessor.raised', ['valid', 'cause']),
  /** Valid for one cycle, the one after the instruction was in the memory stage. */
  trap: {
    ...group('chip.trap', ['valid', 'cause', 'register', 'value']),
    pc: 'chip.outcome.pc',
    address: 'chip.outcome.write.value',
  },
  /** High for one cycle once a trap has had all its effects: with the trap for an interrupt, after it for a routine. */
  handled: 'chip.handled',
  /** Only in a machine with a sequencer. Its `hp` runs ahead of r31. */
  microcode: { running: `${sequencer}.running`, pc: `${sequencer}.microPc`, hp: `${sequencer}.datapath.heapPointer` },
  /** Only there too: where the core will go on, and the mark that a store leaves in the stack. */
  onward: `${sequencer}.datapath.onward`,
  markWrite: group(`${sequencer}.markWrite`, ['valid', 'address', 'marked']),
  /** Only in a machine with a copier. */
  copier: group(copier, ['running', 'step']),

  /** Writes that take effect at the end of the cycle. The side port is the coprocessor's way to the stack's own RAM. */
  registerWrite: group('chip.outcome.write', ['valid', 'register', 'value']),
  mainWrite: group('chip.memory.written', WRITE),
  sideWrite: group('chip.memory.sideWrite', WRITE),
  /** What the main port is asked, until it is `ready`, and the word that the side port will have in the next cycle. */
  mainAccess: { ...group('chip.memory.access', ['command', 'address']), ready: 'chip.memory.reply.ready' },
  sideRead: group('chip.memory.sideNext', ['valid', 'address']),
  bus: group('chip.busRequest', ['valid', 'write', 'address']),
  /** Its data is what main memory holds at the bus's address, before any write. */
  busReply: group('chip.busReply', ['ready', 'data']),

  /** While the machine is stopped by a wild address, that address. */
  wildAddress: 'chip.outcome.write.value',
  stackPointer: `${core}.stackPointer`,
  heapPointer: 'monitor.hp',
  specials: group(`${core}.specials`, ['cr', 'lr', 'ctr']),
  xer: group(`${core}.specials.xer`, ['so', 'ov', 'ca', 'byteCount']),
  eventful: 'chip.eventful',
} as const;

/** The instances that a viewer offers as groups. A machine may lack some. */
const UNIT_PATHS = {
  'TRO check': PLACES.tro,
  'Stack limit': PLACES.stackLimit,
  Underflow: PLACES.underflow,
  Forwarding: PLACES.forwarding,
  Interrupts: 'chip.coprocessor.interrupts',
  Sequencer: sequencer,
  'Sequencer datapath': `${sequencer}.datapath`,
  'Heap limit': 'chip.coprocessor.heapLimit',
  Copier: copier,
  'Copier datapath': `${copier}.datapath`,
  Predictor: PLACES.predictor,
  Registers: `${core}.registers.r`,
  'Stack RAM': 'chip.memory.stack',
  'Instruction cache': PLACES.instructionCache,
  'Data cache': PLACES.dataCache,
  'Main memory': 'memory',
} as const;

/** The same, with each of the machine's own parts under its name. */
export function groupPaths(machine: SystemParameters): Record<string, string> {
  const own = (machine.parts ?? []).map((part) => [part.name, pathOf(part, machine)]);
  const standard = Object.entries(UNIT_PATHS).filter(([, path]) => !own.some(([, taken]) => taken === path));
  return Object.fromEntries([...standard, ...own]);
}

export const MEMORIES = {
  registers: `${core}.registers.r`,
  /** Followed by the stack, unless that has its own RAM. */
  main: 'memory.words',
  stack: 'chip.memory.stack.words',
  pages: 'guard.pages',
  ...group('monitor', ['labels', 'cycles', 'entries', 'heapBytes']),
} as const;

/** Besides `MEMORIES`, where a program's state lies between two instructions. A machine may lack the coprocessor's. */
export const STATE = {
  specials: group(`${specials}.now`, ['cr', 'lr', 'ctr']),
  xer: group(`${specials}.now.xer`, ['so', 'ov', 'ca', 'byteCount']),
  timeBase: `${core}.execute.timeBase`,
  /** Copies of r31. */
  monitorHeapPointers: [SIGNALS.heapPointer, 'monitor.countedHp'],
  coprocessor: group('chip.coprocessor', ['stackLimit', 'stackBase', 'srr0']),
  marks: `${UNIT_PATHS.Forwarding}.marks`,
  interrupt: group(`${UNIT_PATHS.Interrupts}.latest`, ['dar', 'trapRegister', 'trapValue']),
  /** Copies of general registers: the sequencer's, and those of the heap limit and the copier. */
  sequencerShadows: group(`${sequencer}.datapath`, SHADOWED),
  shadows: group('chip.coprocessor.shadows', SHADOWED),
} as const;
