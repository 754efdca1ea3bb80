/**
 * The instruction set: the user-level integer instructions of 32-bit PowerPC, and the coprocessor's. The assembler,
 * the disassembler, the decoders and the instruction-level model all derive from this table.
 */
import { AA, BA, BB, BD, BF, BFA, BI, BO, BT, D, DS, FXM, LI, LK, MB, ME, NB, OE, RA, RA0, RB, RC } from './fields.ts';
import { RS, RT, SH, SI, SI_HIGH, SPR, TO, UI, UNIT_OPCODE, fieldMask, type Field } from './fields.ts';
import type { Feature } from './units.ts';

/** Whether any PowerPC has an instruction or register, or only one with the coprocessor, or with a user's part. */
export type Owner = 'standard' | 'coprocessor' | 'part';

/** Each family of variants, as the suffix that a variant adds to the mnemonic and the bits that it sets. */
export const VARIANTS = {
  none: { '': 0 },
  record: { '': 0, '.': RC },
  overflow: { '': 0, '.': RC, o: OE, 'o.': OE | RC },
  link: { '': 0, l: LK },
  branch: { '': 0, l: LK, a: AA, la: LK | AA },
} as const;

export type Variants = keyof typeof VARIANTS;

/** A row of the table. Every bit outside its operands and variants is fixed, unless it is `ignored`. */
export interface Definition<
  Operands extends readonly Field[] = readonly Field[],
  V extends Variants = Variants,
  O extends Owner = Owner,
> {
  readonly bits: number;
  /** In assembly order. */
  readonly operands: Operands;
  readonly variants: V;
  readonly owner: O;
  /** Hints of later PowerPCs, and the reserved bits that qemu-ppc lets pass. */
  readonly ignored?: number;
  /** It loads or stores through rA, and may then update rA. */
  readonly access?: 'plain' | 'update';
  /** Without this it is illegal. */
  readonly unit?: Feature;
}

type Traits = Pick<Definition, 'ignored' | 'access' | 'unit'>;

/** Makes the function that defines rows of one kind. */
function rowsOf<O extends Owner>(
  owner: O,
  shared?: Traits,
): <const F extends readonly Field[], V extends Variants>(
  bits: number,
  operands: F,
  variants: V,
  traits?: Traits,
) => Definition<F, V, O> {
  return (bits, operands, variants, traits) => ({ bits, operands, variants, owner, ...shared, ...traits });
}

function primary(opcode: number): number {
  return (opcode << 26) >>> 0;
}

function extended(opcode: number, extendedOpcode: number): number {
  return primary(opcode) + (extendedOpcode << 1);
}

const standard = rowsOf('standard');
const access = rowsOf('standard', { access: 'plain' });
const update = rowsOf('standard', { access: 'update' });
const coprocessor = rowsOf('coprocessor');
const added = rowsOf('part');

const ignoring = (...fields: (Field | number)[]): Traits => ({
  ignored: fields.reduce<number>((all, field) => all | (typeof field === 'number' ? field : fieldMask(field)), 0),
});

/** What is left of RT's place beside a field of CR. In a compare, the lower of them is L, which asks for 64 bits. */
const BESIDE_BF = 3 << 21;
/** Asks `mfcr` or `mtcrf` for a single field. */
const ONE_FIELD = 1 << 20;

export const INSTRUCTIONS = {
  // Arithmetic
  addi: standard(primary(14), [RT, RA0, SI], 'none'),
  addis: standard(primary(15), [RT, RA0, SI_HIGH], 'none'),
  addic: standard(primary(12), [RT, RA, SI], 'none'),
  'addic.': standard(primary(13), [RT, RA, SI], 'none'),
  subfic: standard(primary(8), [RT, RA, SI], 'none'),
  mulli: standard(primary(7), [RT, RA, SI], 'none'),
  add: standard(extended(31, 266), [RT, RA, RB], 'overflow'),
  addc: standard(extended(31, 10), [RT, RA, RB], 'overflow'),
  adde: standard(extended(31, 138), [RT, RA, RB], 'overflow'),
  subf: standard(extended(31, 40), [RT, RA, RB], 'overflow'),
  subfc: standard(extended(31, 8), [RT, RA, RB], 'overflow'),
  subfe: standard(extended(31, 136), [RT, RA, RB], 'overflow'),
  addme: standard(extended(31, 234), [RT, RA], 'overflow'),
  addze: standard(extended(31, 202), [RT, RA], 'overflow'),
  subfme: standard(extended(31, 232), [RT, RA], 'overflow'),
  subfze: standard(extended(31, 200), [RT, RA], 'overflow'),
  neg: standard(extended(31, 104), [RT, RA], 'overflow'),
  mullw: standard(extended(31, 235), [RT, RA, RB], 'overflow'),
  mulhw: standard(extended(31, 75), [RT, RA, RB], 'record'),
  mulhwu: standard(extended(31, 11), [RT, RA, RB], 'record'),
  divw: standard(extended(31, 491), [RT, RA, RB], 'overflow'),
  divwu: standard(extended(31, 459), [RT, RA, RB], 'overflow'),

  // Compares and traps
  cmpi: standard(primary(11), [BF, RA, SI], 'none', ignoring(BESIDE_BF)),
  cmpli: standard(primary(10), [BF, RA, UI], 'none', ignoring(BESIDE_BF)),
  cmp: standard(extended(31, 0), [BF, RA, RB], 'none', ignoring(BESIDE_BF, RC)),
  cmpl: standard(extended(31, 32), [BF, RA, RB], 'none', ignoring(BESIDE_BF, RC)),
  twi: standard(primary(3), [TO, RA, SI], 'none'),
  tw: standard(extended(31, 4), [TO, RA, RB], 'none'),

  // Logic
  'andi.': standard(primary(28), [RA, RS, UI], 'none'),
  'andis.': standard(primary(29), [RA, RS, UI], 'none'),
  ori: standard(primary(24), [RA, RS, UI], 'none'),
  oris: standard(primary(25), [RA, RS, UI], 'none'),
  xori: standard(primary(26), [RA, RS, UI], 'none'),
  xoris: standard(primary(27), [RA, RS, UI], 'none'),
  and: standard(extended(31, 28), [RA, RS, RB], 'record'),
  andc: standard(extended(31, 60), [RA, RS, RB], 'record'),
  or: standard(extended(31, 444), [RA, RS, RB], 'record'),
  orc: standard(extended(31, 412), [RA, RS, RB], 'record'),
  xor: standard(extended(31, 316), [RA, RS, RB], 'record'),
  nand: standard(extended(31, 476), [RA, RS, RB], 'record'),
  nor: standard(extended(31, 124), [RA, RS, RB], 'record'),
  eqv: standard(extended(31, 284), [RA, RS, RB], 'record'),
  extsb: standard(extended(31, 954), [RA, RS], 'record', ignoring(RB)),
  extsh: standard(extended(31, 922), [RA, RS], 'record', ignoring(RB)),
  cntlzw: standard(extended(31, 26), [RA, RS], 'record', ignoring(RB)),

  // Rotates and shifts
  rlwinm: standard(primary(21), [RA, RS, SH, MB, ME], 'record'),
  rlwimi: standard(primary(20), [RA, RS, SH, MB, ME], 'record'),
  rlwnm: standard(primary(23), [RA, RS, RB, MB, ME], 'record'),
  slw: standard(extended(31, 24), [RA, RS, RB], 'record'),
  srw: standard(extended(31, 536), [RA, RS, RB], 'record'),
  sraw: standard(extended(31, 792), [RA, RS, RB], 'record'),
  srawi: standard(extended(31, 824), [RA, RS, SH], 'record'),

  // Loads
  lbz: access(primary(34), [RT, D, RA0], 'none'),
  lbzu: update(primary(35), [RT, D, RA], 'none'),
  lbzx: access(extended(31, 87), [RT, RA0, RB], 'none', ignoring(RC)),
  lbzux: update(extended(31, 119), [RT, RA, RB], 'none', ignoring(RC)),
  lhz: access(primary(40), [RT, D, RA0], 'none'),
  lhzu: update(primary(41), [RT, D, RA], 'none'),
  lhzx: access(extended(31, 279), [RT, RA0, RB], 'none', ignoring(RC)),
  lhzux: update(extended(31, 311), [RT, RA, RB], 'none', ignoring(RC)),
  lha: access(primary(42), [RT, D, RA0], 'none'),
  lhau: update(primary(43), [RT, D, RA], 'none'),
  lhax: access(extended(31, 343), [RT, RA0, RB], 'none', ignoring(RC)),
  lhaux: update(extended(31, 375), [RT, RA, RB], 'none', ignoring(RC)),
  lwz: access(primary(32), [RT, D, RA0], 'none'),
  lwzu: update(primary(33), [RT, D, RA], 'none'),
  lwzx: access(extended(31, 23), [RT, RA0, RB], 'none', ignoring(RC)),
  lwzux: update(extended(31, 55), [RT, RA, RB], 'none', ignoring(RC)),
  lhbrx: access(extended(31, 790), [RT, RA0, RB], 'none'),
  lwbrx: access(extended(31, 534), [RT, RA0, RB], 'none'),
  lwarx: access(extended(31, 20), [RT, RA0, RB], 'none', ignoring(RC)),
  lmw: access(primary(46), [RT, D, RA0], 'none'),
  lswi: access(extended(31, 597), [RT, RA0, NB], 'none'),
  lswx: access(extended(31, 533), [RT, RA0, RB], 'none'),

  // Stores
  stb: access(primary(38), [RS, D, RA0], 'none'),
  stbu: update(primary(39), [RS, D, RA], 'none'),
  stbx: access(extended(31, 215), [RS, RA0, RB], 'none', ignoring(RC)),
  stbux: update(extended(31, 247), [RS, RA, RB], 'none', ignoring(RC)),
  sth: access(primary(44), [RS, D, RA0], 'none'),
  sthu: update(primary(45), [RS, D, RA], 'none'),
  sthx: access(extended(31, 407), [RS, RA0, RB], 'none', ignoring(RC)),
  sthux: update(extended(31, 439), [RS, RA, RB], 'none', ignoring(RC)),
  stw: access(primary(36), [RS, D, RA0], 'none'),
  stwu: update(primary(37), [RS, D, RA], 'none'),
  stwx: access(extended(31, 151), [RS, RA0, RB], 'none', ignoring(RC)),
  stwux: update(extended(31, 183), [RS, RA, RB], 'none', ignoring(RC)),
  sthbrx: access(extended(31, 918), [RS, RA0, RB], 'none', ignoring(RC)),
  stwbrx: access(extended(31, 662), [RS, RA0, RB], 'none', ignoring(RC)),
  'stwcx.': access(extended(31, 150) + RC, [RS, RA0, RB], 'none', ignoring(RC)),
  stmw: access(primary(47), [RS, D, RA0], 'none'),
  stswi: access(extended(31, 725), [RS, RA0, NB], 'none'),
  stswx: access(extended(31, 661), [RS, RA0, RB], 'none'),

  // Branches and the system call
  b: standard(primary(18), [LI], 'branch'),
  bc: standard(primary(16), [BO, BI, BD], 'branch'),
  bclr: standard(extended(19, 16), [BO, BI], 'link', ignoring(RB)),
  bcctr: standard(extended(19, 528), [BO, BI], 'link', ignoring(RB)),
  sc: standard(primary(17) + 2, [], 'none', ignoring(0x7f << 5)),

  // The condition register and the special registers
  crand: standard(extended(19, 257), [BT, BA, BB], 'none'),
  crandc: standard(extended(19, 129), [BT, BA, BB], 'none'),
  creqv: standard(extended(19, 289), [BT, BA, BB], 'none'),
  crnand: standard(extended(19, 225), [BT, BA, BB], 'none'),
  crnor: standard(extended(19, 33), [BT, BA, BB], 'none'),
  cror: standard(extended(19, 449), [BT, BA, BB], 'none'),
  crorc: standard(extended(19, 417), [BT, BA, BB], 'none'),
  crxor: standard(extended(19, 193), [BT, BA, BB], 'none'),
  mcrf: standard(extended(19, 0), [BF, BFA], 'none', ignoring(BESIDE_BF, 3 << 16, RB)),
  mcrxr: standard(extended(31, 512), [BF], 'none'),
  mfcr: standard(extended(31, 19), [RT], 'none', ignoring(ONE_FIELD, FXM)),
  mtcrf: standard(extended(31, 144), [FXM, RS], 'none', ignoring(ONE_FIELD)),
  mfspr: standard(extended(31, 339), [RT, SPR], 'none'),
  mtspr: standard(extended(31, 467), [SPR, RS], 'none', ignoring(RC)),
  mftb: standard(extended(31, 371), [RT, SPR], 'none'),

  // Ordering and caches
  sync: standard(extended(31, 598), [], 'none', ignoring(BESIDE_BF)),
  eieio: standard(extended(31, 854), [], 'none', ignoring(1 << 25)),
  isync: standard(extended(19, 150), [], 'none'),
  dcbf: standard(extended(31, 86), [RA0, RB], 'none', ignoring(1 << 21)),
  dcbst: standard(extended(31, 54), [RA0, RB], 'none'),
  dcbt: standard(extended(31, 278), [RA0, RB], 'none', ignoring(RT)),
  dcbtst: standard(extended(31, 246), [RA0, RB], 'none', ignoring(RT)),
  dcbz: standard(extended(31, 1014), [RA0, RB], 'none', ignoring(1 << 21)),
  icbi: standard(extended(31, 982), [RA0, RB], 'none'),

  // The coprocessor: see docs/coprocessor.md
  stwt: coprocessor(primary(5), [RS, D, RA0], 'none', { unit: 'tro', access: 'plain' }),
  guard: coprocessor(primary(9), [RS, DS, RA0], 'none', { unit: 'tro' }),
  pop: coprocessor(primary(9) + 1, [RS, DS, RA0], 'none', { unit: 'tro' }),
  popr: coprocessor(primary(9) + 2, [RS, DS, RA0], 'none', { unit: 'tro' }),
  claim: coprocessor(primary(9) + 3, [RT, DS, RA0], 'none', { unit: 'heapLimit' }),
  stwtx: coprocessor(extended(22, 151), [RS, RA0, RB], 'none', { unit: 'tro', access: 'plain' }),
  cmpid: coprocessor(extended(22, 0), [BF, RA, RB], 'none', { unit: 'forwarding' }),
  mark: coprocessor(extended(22, 1), [RA], 'none', { unit: 'forwarding' }),
  capture: coprocessor(extended(22, 2), [], 'none', { unit: 'routines' }),
  throw: coprocessor(extended(22, 3), [RA], 'none', { unit: 'routines' }),
  rfi: coprocessor(extended(19, 50), [], 'none', { unit: 'interrupts' }),

  // Every instruction that a unit adds: see docs/parts.md
  udi: added(extended(22, 2 ** UNIT_OPCODE.width), [RT, RA, RB, UNIT_OPCODE], 'none'),
} as const satisfies Record<string, Definition>;

/** A row's name. Variants share it: `addo.` is an `add`. */
export type Mnemonic = keyof typeof INSTRUCTIONS;

/** The mnemonics of one owner. */
export type MnemonicOf<O extends Owner> = {
  [M in Mnemonic]: (typeof INSTRUCTIONS)[M]['owner'] extends O ? M : never;
}[Mnemonic];

/** A mnemonic with its variant's suffix, as assembly language writes it. */
export type Spelling<M extends Mnemonic = Mnemonic> = M extends Mnemonic
  ? `${M}${keyof (typeof VARIANTS)[(typeof INSTRUCTIONS)[M]['variants']] & string}`
  : never;

/** One of the instructions that `udi` stands for. */
export interface AddedInstruction {
  readonly name: string;
  readonly opcode: number;
  /** The registers that it reads. */
  readonly operands: number;
}

/** The bytes that `dcbz` clears, whatever the caches' line size: those of the PowerPC 750 and 405. */
export const CACHE_BLOCK_BYTES = 32;
