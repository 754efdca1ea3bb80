/** The microword. The sequencer, the micro-assembler and its listing all derive from this; docs/microcode.md explains it. */
import type { RoutineCause } from '../../architecture/traps.ts';
import { Bit, enumeration, sint, struct, uint, type Shape, type ValueOf } from '../../../language/index.ts';

export const MicroAddress = uint(8);

/** The sequencer's own general registers. A trap starts `frame` and `address` at its effective address, and `resume` at LR. */
export const WORKING_REGISTERS = ['value', 'copy', 'slot', 'frame', 'resume', 'address', 'scan'] as const;

/** What bus b computes with an adder. These come too late in the cycle for a test, so only the ALU sees them. */
export const SIZES = ['frameSpan', 'objectBytes'] as const;

/** In each enumeration the first member is what a microinstruction does when it says nothing. */
const TABLE = {
  a: {
    port: 'bus a',
    shape: enumeration('BusA', [
      ...WORKING_REGISTERS,
      'heapWord',
      'stackWord',
      'selected',
      'hp',
      'continuation',
      'sp',
      'base',
      'lr',
      'pc',
    ]),
  },
  b: {
    port: 'bus b',
    shape: enumeration('BusB', ['constant', 'address', 'tag', 'frameBytes', ...SIZES]),
  },
  constant: { port: 'the constant', shape: uint(32) },

  operation: { port: 'the ALU', shape: enumeration('Operation', ['a', 'b', 'add', 'sub', 'and', 'andSum']) },
  destination: {
    port: 'the ALU',
    shape: enumeration('MicroDestination', ['none', ...WORKING_REGISTERS, 'register', 'selected', 'lr', 'pc']),
  },
  register: { port: 'the ALU', shape: uint(5) },

  stack: { port: 'the stack port', shape: enumeration('StackAccess', ['none', 'load', 'stream', 'store', 'mark']) },
  stackBase: {
    port: 'the stack port',
    shape: enumeration('StackBase', ['cursor', 'object', 'objectOnA', 'frame', 'sp']),
  },
  stackOffset: { port: 'the stack port', shape: sint(6) },
  stackData: { port: 'the stack port', shape: enumeration('StackData', ['constant', 'copy', 'heapWord']) },

  heap: {
    port: 'the heap port',
    shape: enumeration('HeapAccess', ['none', 'load', 'next', 'stream', 'store', 'append', 'appendRaw']),
  },
  heapBase: {
    port: 'the heap port',
    shape: enumeration('HeapBase', ['hp', 'scan', 'slot', 'resume', 'continuation', 'heapWord', 'pc']),
  },
  heapOffset: { port: 'the heap port', shape: sint(6) },
  heapTable: { port: 'the heap port', shape: enumeration('HeapTable', ['none', 'frames', 'registers']) },
  heapData: {
    port: 'the heap port',
    shape: enumeration('HeapData', ['stackWord', 'value', 'copy', 'resume', 'continuation', 'frameHeader']),
  },

  count: { port: 'the counter', shape: enumeration('Count', ['keep', 'payload', 'slots']) },
  selects: { port: 'the register selector', shape: Bit },

  test: {
    port: 'the branch',
    shape: enumeration('Test', [
      'never',
      'equal',
      'anyBits',
      'stackPointer',
      'pair',
      'header',
      'unmovedPair',
      'plainObject',
      'ordinaryFrame',
      'atBase',
      'counting',
      'unfinished',
      'caughtUp',
      'settled',
      'skippable',
    ]),
  },
  negated: { port: 'the branch', shape: Bit },
  /** A branch that is taken keeps the rest of the microinstruction from happening. */
  cancels: { port: 'the branch', shape: Bit },
  target: { port: 'the branch', shape: MicroAddress },

  flow: { port: 'the next address', shape: enumeration('Flow', ['goto', 'call', 'return', 'finish']) },
  next: { port: 'the next address', shape: MicroAddress },
} as const satisfies Record<string, { port: string; shape: Shape }>;

export type MicroField = keyof typeof TABLE;

export const Microword = struct(
  'Microword',
  Object.fromEntries(Object.entries(TABLE).map(([field, { shape }]) => [field, shape])) as {
    readonly [F in MicroField]: (typeof TABLE)[F]['shape'];
  },
);
export type Microword = ValueOf<typeof Microword>;

/** The part of the datapath that a field controls. A microinstruction can use each for one thing. */
export function portOf(field: MicroField): string {
  return TABLE[field].port;
}

/** The members of a field that is an enumeration. */
export type Choice<F extends MicroField> = (typeof TABLE)[F]['shape'] extends { members: readonly (infer M)[] }
  ? M
  : never;

export interface MicroRom {
  /** Packed `Microword`s. */
  readonly words: readonly bigint[];
  /** Where the routine for each trap starts. */
  readonly entries: Readonly<Record<RoutineCause, number>>;
}
