/** What each stage of the pipeline holds, and what the stages tell each other and the rest of the chip. */
import { CYCLE_KINDS } from '../architecture/cycles.ts';
import { Bit, enumeration, struct, uint, type ValueOf } from '../../language/index.ts';
import { Command, Word } from '../memory/ports.ts';
import { Check, PackedControls, Size, Special } from './controls.ts';

export const RegisterNumber = uint(5);

export const Kind = enumeration('CycleKind', CYCLE_KINDS);

/** An instruction, or a bubble that remembers `why` it was made. Only the board's monitor looks at that. */
const slot = { valid: Bit, why: Kind, pc: Word, word: Word };
const empty = { why: 'branch' } as const;

export const DecodeSlot = struct('DecodeSlot', { ...slot, wild: Bit }, empty);

export const ExecuteSlot = struct(
  'ExecuteSlot',
  {
    ...slot,
    controls: PackedControls,
    readsA: Bit,
    /**
     * Operand b unless that is a register. For a branch it is the way that fetch has not gone, or where the predictor
     * guesses addresses, the direct target.
     */
    immediate: Word,
    /** Fetch has gone to this branch's target. */
    predicted: Bit,
  },
  empty,
);
export type ExecuteSlot = ValueOf<typeof ExecuteSlot>;

/** How a load makes its value. The last two shift the previous piece's value up by a byte. */
export const Format = enumeration('Format', ['plain', 'signed', 'append', 'pad']);

/** The work of one pass through the memory stage. Most instructions are a single piece. */
export const Piece = struct('Piece', {
  first: Bit,
  last: Bit,
  command: Command,
  size: Size,
  format: Format,
  writes: Bit,
  destination: RegisterNumber,
  /** The result is bound for r1. */
  movesStack: Bit,
  /** What is loaded is bound for r1. */
  loadsStack: Bit,
});
export type Piece = ValueOf<typeof Piece>;

export const MemorySlot = struct(
  'MemorySlot',
  {
    ...slot,
    controls: PackedControls,
    piece: Piece,
    /** Of a load or store, the address. */
    result: Word,
    data: Word,
    /** The data was still being loaded, and is now in the write-back stage. */
    dataIsLate: Bit,
    carry: Bit,
    overflow: Bit,
    /** Operand a was greater than b, as signed numbers. */
    greater: Bit,
    taken: Bit,
  },
  empty,
);
export type MemorySlot = ValueOf<typeof MemorySlot>;

export const RegisterWrite = struct('RegisterWrite', { valid: Bit, register: RegisterNumber, value: Word });
export type RegisterWrite = ValueOf<typeof RegisterWrite>;

/** The outcome of a cycle. An instruction retires when its kind is `execute`; `pc` and `word` are of the latest one. */
export const Outcome = struct(
  'Outcome',
  { kind: Kind, pc: Word, word: Word, write: RegisterWrite },
  { kind: 'branch' },
);

export const Redirect = struct('Redirect', { valid: Bit, pc: Word });

/** Discards all that has not reached the memory stage, and fetches from `pc`. */
export const Restart = struct('Restart', { valid: Bit, pc: Word, why: Kind });

export const Exceptions = struct('Exceptions', { so: Bit, ov: Bit, ca: Bit, byteCount: uint(7) });

export const Specials = struct('Specials', { cr: Word, xer: Exceptions, lr: Word, ctr: Word });
export type Specials = ValueOf<typeof Specials>;

export const StopReason = enumeration('StopReason', [
  'none',
  'reset',
  'systemCall',
  'trap',
  'illegal',
  'wildAddress',
  'wildFetch',
]);

/** At reset the core puts `value` in r1 and goes to `entry`. After a stop, `resume` retires the instruction. */
export const Host = struct('Host', {
  entry: Word,
  resume: Bit,
  /** With `resume`: put `value` in r3, and `failed` in CR0's summary overflow. */
  returns: Bit,
  value: Word,
  failed: Bit,
});

/** The register operands of the instruction that enters the memory stage, if one `advances`. */
export const Operands = struct('Operands', { advances: Bit, a: Word, b: Word });

/** What will commit in this cycle unless the coprocessor traps it. The rest means nothing unless it is `valid`. */
export const Candidate = struct('Candidate', {
  valid: Bit,
  pc: Word,
  word: Word,
  check: Check,
  /** A result, or an effective address. */
  result: Word,
  /** The contents of rS. */
  data: Word,
  /** It reaches memory through rA. */
  usesBase: Bit,
  stores: Bit,
  /** The result is bound for r1. */
  movesStack: Bit,
  /** It is a taken `bclr` without link. */
  returns: Bit,
  setsSpecial: Bit,
  special: Special,
});
export type Candidate = ValueOf<typeof Candidate>;

/** How the coprocessor takes the core over after a trap. */
export const Takeover = struct('Takeover', {
  restart: Redirect,
  /** A routine has this cycle, which is of this kind. The next instruction waits in the execute stage. */
  runs: Bit,
  kind: Kind,
  write: RegisterWrite,
  /** Puts the value of `write` in LR. */
  setsLink: Bit,
  /** Borrows a read port. The contents arrive in the next cycle. */
  reads: Bit,
  register: RegisterNumber,
  /** The routine has used the wild address in the value of `write`. */
  faults: Bit,
});
