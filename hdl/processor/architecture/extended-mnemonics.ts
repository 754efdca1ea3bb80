import { BRANCH_CONDITIONS, BRANCH_IF, TRAP_ALWAYS, TRAP_CONDITIONS } from './conditions.ts';
import type { Decoded } from './decoding.ts';
import { SPECIAL_REGISTERS, specialRegisterName } from './special-registers.ts';

/** An instruction as text: its name, then its operands. */
export type Words = readonly [name: string, ...operands: string[]];

const COMPARES = { cmp: 'cmpw', cmpi: 'cmpwi', cmpl: 'cmplw', cmpli: 'cmplwi' } as const;

/** The shorter way in which people write an instruction, if there is one. `text` holds its operands, printed. */
export function extendedMnemonic(decoded: Decoded, text: readonly string[]): Words | undefined {
  const { row, spelling, operands } = decoded;
  const suffix = spelling.slice(row.mnemonic.length);
  const [first, second, third] = operands;
  switch (row.mnemonic) {
    case 'addi':
    case 'addis':
      return second === 0 ? [row.mnemonic === 'addi' ? 'li' : 'lis', text[0], text[2]] : undefined;
    case 'ori':
      return operands.every((operand) => operand === 0) ? ['nop'] : undefined;
    case 'or':
    case 'nor':
      return second === third ? [(row.mnemonic === 'or' ? 'mr' : 'not') + suffix, text[0], text[1]] : undefined;
    case 'rlwinm': {
      const shift = shiftName(third, operands[3], operands[4]);
      return shift && [shift[0] + suffix, text[0], text[1], String(shift[1])];
    }
    case 'cmp':
    case 'cmpi':
    case 'cmpl':
    case 'cmpli':
      return [COMPARES[row.mnemonic], ...text.slice(first === 0 ? 1 : 0)];
    case 'tw':
    case 'twi': {
      if (spelling === 'tw' && first === TRAP_ALWAYS && second === 0 && third === 0) return ['trap'];
      const condition = Object.entries(TRAP_CONDITIONS).find(([, bits]) => bits === first);
      return condition && [`tw${condition[0]}${spelling.slice(2)}`, text[1], text[2]];
    }
    case 'bc':
      return branch(first, second, suffix, text.slice(2));
    case 'bclr':
    case 'bcctr':
      return branch(first, second, spelling.slice(2), []);
    case 'mtcrf':
      return first === 0xff ? ['mtcr', text[1]] : undefined;
    case 'mftb':
      if (second === SPECIAL_REGISTERS.tbl.number) return ['mftb', text[0]];
      return second === SPECIAL_REGISTERS.tbu.number ? ['mftbu', text[0]] : undefined;
    case 'mfspr':
      return specialMove('mf', second, text[0]);
    case 'mtspr':
      return specialMove('mt', first, text[1]);
    default:
      return undefined;
  }
}

function shiftName(rotation: number, begin: number, end: number): [string, number] | undefined {
  if (begin === 0 && end === 31) return ['rotlwi', rotation];
  if (begin === 0 && end === 31 - rotation) return ['slwi', rotation];
  if (end === 31 && begin === 32 - rotation) return ['srwi', begin];
  if (rotation === 0 && end === 31) return ['clrlwi', begin];
  if (rotation === 0 && begin === 0) return ['clrrwi', 31 - end];
  return undefined;
}

function branch(options: number, bit: number, suffix: string, target: readonly string[]): Words | undefined {
  if (bit === 0) {
    if (options === BRANCH_IF.always && target.length === 0) return [`b${suffix}`];
    if (suffix.startsWith('ctr') && options !== BRANCH_IF.set && options !== BRANCH_IF.clear) return undefined;
    if (options === BRANCH_IF.countNonzero) return [`bdnz${suffix}`, ...target];
    if (options === BRANCH_IF.countZero) return [`bdz${suffix}`, ...target];
  }
  const condition = Object.entries(BRANCH_CONDITIONS).find(([, c]) => c.options === options && c.bit === bit % 4);
  return condition && [`b${condition[0]}${suffix}`, ...(bit < 4 ? [] : [`cr${bit >> 2}`]), ...target];
}

function specialMove(direction: 'mf' | 'mt', number: number, register: string): Words | undefined {
  const name = specialRegisterName(number);
  // Other assemblers know no name for the coprocessor's registers, and `mftbu` is a form of another instruction.
  return name === 'xer' || name === 'lr' || name === 'ctr' ? [direction + name, register] : undefined;
}
