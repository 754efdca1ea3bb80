/** Arithmetic, compares and traps. */
import { TRAP_CONDITIONS } from '../../hdl/processor/architecture/conditions.ts';
import { OE, RC } from '../../hdl/processor/architecture/fields.ts';
import { XER_BITS } from '../../hdl/processor/architecture/special-registers.ts';
import { a, b, base, bf, rt, signed, unsigned } from './operands.ts';
import { XER, type Execute, type Processor } from './processor.ts';

const { so, ov, ca } = XER_BITS;
const MOST_NEGATIVE = -0x8000_0000;

export function setCarry(cpu: Processor, carry: boolean): void {
  cpu.state[XER] = carry ? cpu.state[XER] | ca : cpu.state[XER] & ~ca;
}

function carryIn(cpu: Processor): number {
  return cpu.state[XER] & ca ? 1 : 0;
}

/** Writes RT, then the flags that the OE and Rc bits of `variant` ask for. */
function finish(cpu: Processor, word: number, variant: number, result: number, overflow: boolean): void {
  cpu.set(rt(word), result);
  if (variant & OE) cpu.state[XER] = overflow ? cpu.state[XER] | so | ov : cpu.state[XER] & ~ov;
  if (variant & RC) cpu.compare(0, result, 0);
}

/** Every add and subtract is x + y + carry, with RA inverted for a subtract. */
function add(cpu: Processor, word: number, variant: number, x: number, y: number, carry: number): number {
  const sum = (x + y + carry) | 0;
  finish(cpu, word, variant, sum, ((x ^ sum) & (y ^ sum)) < 0);
  return sum;
}

function addCarrying(cpu: Processor, word: number, variant: number, x: number, y: number, carry: number): void {
  const sum = add(cpu, word, variant, x, y, carry);
  setCarry(cpu, ((x & y) | ((x | y) & ~sum)) < 0);
}

/** The upper word of a product, by halves so that each partial product is exact in a double. */
function upperProduct(x: number, y: number): number {
  const upperHalf = Math.floor(y / 0x10000);
  return Math.floor((x * upperHalf + Math.floor((x * (y & 0xffff)) / 0x10000)) / 0x10000) | 0;
}

/** The architecture leaves a quotient that overflows undefined. Here it is 0, and the record forms compare that. */
function divide(cpu: Processor, word: number, x: number, y: number): void {
  const overflow = y === 0 || (x === MOST_NEGATIVE && y === -1);
  finish(cpu, word, word, overflow ? 0 : (x / y) | 0, overflow);
}

function trapIf(cpu: Processor, conditions: number, x: number, y: number): void {
  const { lt, gt, eq, llt, lgt } = TRAP_CONDITIONS;
  const holding = x === y ? eq : (x < y ? lt : gt) | (x >>> 0 < y >>> 0 ? llt : lgt);
  if (conditions & holding) cpu.stop('trap');
}

export const ARITHMETIC = {
  addi: (cpu, w) => cpu.set(rt(w), (base(cpu, w) + signed(w)) | 0),
  addis: (cpu, w) => cpu.set(rt(w), (base(cpu, w) + (w << 16)) | 0),
  addic: (cpu, w) => addCarrying(cpu, w, 0, a(cpu, w), signed(w), 0),
  'addic.': (cpu, w) => addCarrying(cpu, w, RC, a(cpu, w), signed(w), 0),
  subfic: (cpu, w) => addCarrying(cpu, w, 0, ~a(cpu, w), signed(w), 1),
  add: (cpu, w) => add(cpu, w, w, a(cpu, w), b(cpu, w), 0),
  addc: (cpu, w) => addCarrying(cpu, w, w, a(cpu, w), b(cpu, w), 0),
  adde: (cpu, w) => addCarrying(cpu, w, w, a(cpu, w), b(cpu, w), carryIn(cpu)),
  addme: (cpu, w) => addCarrying(cpu, w, w, a(cpu, w), -1, carryIn(cpu)),
  addze: (cpu, w) => addCarrying(cpu, w, w, a(cpu, w), 0, carryIn(cpu)),
  subf: (cpu, w) => add(cpu, w, w, ~a(cpu, w), b(cpu, w), 1),
  subfc: (cpu, w) => addCarrying(cpu, w, w, ~a(cpu, w), b(cpu, w), 1),
  subfe: (cpu, w) => addCarrying(cpu, w, w, ~a(cpu, w), b(cpu, w), carryIn(cpu)),
  subfme: (cpu, w) => addCarrying(cpu, w, w, ~a(cpu, w), -1, carryIn(cpu)),
  subfze: (cpu, w) => addCarrying(cpu, w, w, ~a(cpu, w), 0, carryIn(cpu)),
  neg: (cpu, w) => add(cpu, w, w, ~a(cpu, w), 0, 1),

  mulli: (cpu, w) => cpu.set(rt(w), Math.imul(a(cpu, w), signed(w))),
  mullw: (cpu, w) => {
    const product = Math.imul(a(cpu, w), b(cpu, w));
    finish(cpu, w, w, product, product !== a(cpu, w) * b(cpu, w));
  },
  mulhw: (cpu, w) => finish(cpu, w, w, upperProduct(a(cpu, w), b(cpu, w)), false),
  mulhwu: (cpu, w) => finish(cpu, w, w, upperProduct(a(cpu, w) >>> 0, b(cpu, w) >>> 0), false),
  divw: (cpu, w) => divide(cpu, w, a(cpu, w), b(cpu, w)),
  divwu: (cpu, w) => divide(cpu, w, a(cpu, w) >>> 0, b(cpu, w) >>> 0),

  cmp: (cpu, w) => cpu.compare(bf(w), a(cpu, w), b(cpu, w)),
  cmpi: (cpu, w) => cpu.compare(bf(w), a(cpu, w), signed(w)),
  // Flipping both signs turns an unsigned comparison into a signed one.
  cmpl: (cpu, w) => cpu.compare(bf(w), a(cpu, w) ^ MOST_NEGATIVE, b(cpu, w) ^ MOST_NEGATIVE),
  cmpli: (cpu, w) => cpu.compare(bf(w), a(cpu, w) ^ MOST_NEGATIVE, unsigned(w) ^ MOST_NEGATIVE),
  tw: (cpu, w) => trapIf(cpu, rt(w), a(cpu, w), b(cpu, w)),
  twi: (cpu, w) => trapIf(cpu, rt(w), a(cpu, w), signed(w)),
} satisfies Record<string, Execute>;
