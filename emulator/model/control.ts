/** Branches, the system call, and the instructions that work on CR and the special registers. */
import { BRANCH_OPTIONS } from '../../hdl/processor/architecture/conditions.ts';
import { AA, BFA, extract, FXM, LK, SPR } from '../../hdl/processor/architecture/fields.ts';
import {
  SPECIAL_REGISTERS,
  specialRegisterName,
  XER_MASK,
} from '../../hdl/processor/architecture/special-registers.ts';
import type { SpecialRegisterName } from '../../hdl/processor/architecture/special-registers.ts';
import { bf, ra, rb, rt, s, signed } from './operands.ts';
import { CR, CTR, LR, XER, type Coprocessor, type Execute, type Processor } from './processor.ts';

const { ignoreCondition, ifSet, keepCount, ifCountZero } = BRANCH_OPTIONS;

function conditionBit(cpu: Processor, bit: number): number {
  return (cpu.state[CR] >>> (31 - bit)) & 1;
}

function link(cpu: Processor, word: number): void {
  if (word & LK) cpu.state[LR] = cpu.pc + 4;
}

function relative(cpu: Processor, word: number, distance: number): number {
  return word & AA ? distance : cpu.pc + distance;
}

/** Whether a conditional branch with these BO bits is about to be taken. */
export function isTaken(cpu: Processor, word: number, options: number): boolean {
  const holds = (options & ignoreCondition) !== 0 || conditionBit(cpu, ra(word)) === (options & ifSet ? 1 : 0);
  return holds && ((options & keepCount) !== 0 || (cpu.state[CTR] === 1) === ((options & ifCountZero) !== 0));
}

function branchIf(cpu: Processor, word: number, options: number, target: number): void {
  if (isTaken(cpu, word, options)) cpu.nextPc = (target & ~3) >>> 0;
  if ((options & keepCount) === 0) cpu.state[CTR]--;
  link(cpu, word);
}

function conditionLogic(operation: (x: number, y: number) => number): Execute {
  return (cpu, w) => {
    const result = operation(conditionBit(cpu, ra(w)), conditionBit(cpu, rb(w))) & 1;
    const shift = 31 - rt(w);
    cpu.state[CR] = (cpu.state[CR] & ~(1 << shift)) | (result << shift);
  };
}

/** The special registers by the bits that stand for them in an instruction, to keep `mflr` and `mtlr` quick. */
const SPECIAL_NAMES = Array.from({ length: 2 ** SPR.width }, (_, bits) =>
  specialRegisterName(extract(SPR, bits << SPR.shift)),
);

function specialOperand(cpu: Processor, word: number): SpecialRegisterName {
  return SPECIAL_NAMES[(word >>> SPR.shift) % SPECIAL_NAMES.length] ?? cpu.stop('illegal-instruction');
}

function coprocessorOf(cpu: Processor): Coprocessor {
  return cpu.coprocessor ?? cpu.stop('illegal-instruction');
}

function readSpecial(cpu: Processor, name: SpecialRegisterName): number {
  switch (name) {
    case 'lr':
      return cpu.state[LR];
    case 'ctr':
      return cpu.state[CTR];
    case 'xer':
      return cpu.state[XER];
    case 'tbl':
      return cpu.timeBase() | 0;
    case 'tbu':
      return (cpu.timeBase() / 2 ** 32) | 0;
    default:
      return coprocessorOf(cpu).readSpecial(cpu, name);
  }
}

function writeSpecial(cpu: Processor, name: SpecialRegisterName, value: number): void {
  switch (name) {
    case 'lr':
      cpu.state[LR] = value;
      break;
    case 'ctr':
      cpu.state[CTR] = value;
      break;
    case 'xer':
      cpu.state[XER] = value & XER_MASK;
      break;
    case 'tbl':
    case 'tbu':
      return cpu.stop('illegal-instruction');
    default: {
      const { writable } = SPECIAL_REGISTERS[name];
      if (!writable) cpu.stop('illegal-instruction');
      coprocessorOf(cpu).writeSpecial(cpu, name, value >>> 0);
    }
  }
}

export const CONTROL = {
  b: (cpu, w) => {
    cpu.nextPc = relative(cpu, w, ((w << 6) >> 6) & ~3) >>> 0;
    link(cpu, w);
  },
  bc: (cpu, w) => branchIf(cpu, w, rt(w), relative(cpu, w, signed(w) & ~3)),
  bclr: (cpu, w) => branchIf(cpu, w, rt(w), cpu.state[LR]),
  // Asking `bcctr` to decrement CTR is an invalid form; the request is ignored.
  bcctr: (cpu, w) => branchIf(cpu, w, rt(w) | keepCount, cpu.state[CTR]),
  sc: (cpu) => cpu.stop('system-call'),

  crand: conditionLogic((x, y) => x & y),
  crandc: conditionLogic((x, y) => x & ~y),
  creqv: conditionLogic((x, y) => ~(x ^ y)),
  crnand: conditionLogic((x, y) => ~(x & y)),
  crnor: conditionLogic((x, y) => ~(x | y)),
  cror: conditionLogic((x, y) => x | y),
  crorc: conditionLogic((x, y) => x | ~y),
  crxor: conditionLogic((x, y) => x ^ y),
  mcrf: (cpu, w) => cpu.setConditionField(bf(w), (cpu.state[CR] >>> (28 - 4 * extract(BFA, w))) & 15),
  mcrxr: (cpu, w) => {
    cpu.setConditionField(bf(w), cpu.state[XER] >>> 28);
    cpu.state[XER] &= 0x0fff_ffff;
  },
  mfcr: (cpu, w) => cpu.set(rt(w), cpu.state[CR]),
  mtcrf: (cpu, w) => {
    const fields = extract(FXM, w);
    let mask = 0;
    for (let i = 0; i < 8; i++) if (fields & (1 << i)) mask |= 15 << (4 * i);
    cpu.state[CR] = (cpu.state[CR] & ~mask) | (s(cpu, w) & mask);
  },

  mfspr: (cpu, w) => cpu.set(rt(w), readSpecial(cpu, specialOperand(cpu, w))),
  mtspr: (cpu, w) => writeSpecial(cpu, specialOperand(cpu, w), s(cpu, w)),
  mftb: (cpu, w) => {
    const name = specialOperand(cpu, w);
    if (name !== 'tbl' && name !== 'tbu') cpu.stop('illegal-instruction');
    cpu.set(rt(w), readSpecial(cpu, name));
  },
} satisfies Record<string, Execute>;
