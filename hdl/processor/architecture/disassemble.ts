import { CONDITION_BITS } from './conditions.ts';
import { decode, type Decoded } from './decoding.ts';
import { extendedMnemonic, type Words } from './extended-mnemonics.ts';
import { AA, type Field } from './fields.ts';
import type { AddedInstruction, Mnemonic } from './instructions.ts';

export interface DisassemblyOptions {
  /** Print as `objdump -M raw,ppc` does, with no extended mnemonics. */
  readonly raw?: boolean;
  /** Gives a name to print in place of a branch's target. */
  readonly nameOf?: (address: number) => string | undefined;
  /** The instructions that the machine's units add. Without its entry, one is printed as a `udi`. */
  readonly added?: readonly AddedInstruction[];
}

/** Operands that later PowerPCs put in bits that we hold fixed: where objdump prints each, and as what. */
const LATER_OPERANDS: Partial<Record<Mnemonic, readonly [position: number, text: string]>> = {
  cmp: [1, '0'],
  cmpi: [1, '0'],
  cmpl: [1, '0'],
  cmpli: [1, '0'],
  bclr: [2, '0'],
  bcctr: [2, '0'],
  lwarx: [3, '0'],
  dcbf: [2, '0'],
  mfcr: [1, '-1'],
  sc: [0, '0'],
  sync: [0, '0'],
};

/** A word as eight hexadecimal digits. */
export function hexWord(word: number): string {
  return (word >>> 0).toString(16).padStart(8, '0');
}

/** The instruction `word` at `address` in assembly language, or a `.long` if it is not one. */
export function disassemble(word: number, address: number, options: DisassemblyOptions = {}): string {
  const decoded = decode(word);
  if (decoded === undefined) return `.long 0x${(word >>> 0).toString(16)}`;
  const text = operandTexts(decoded, word & AA ? 0 : address, options);
  const [name, ...operands]: Words = options.raw
    ? rawWords(decoded, text)
    : (addedWords(decoded, text, options) ?? extendedMnemonic(decoded, text) ?? [decoded.spelling, ...text]);
  return operands.length === 0 ? name : `${name.padEnd(7)} ${operands.join(',')}`;
}

function addedWords(
  { row, operands }: Decoded,
  text: readonly string[],
  { added }: DisassemblyOptions,
): Words | undefined {
  const known = row.owner === 'part' ? added?.find(({ opcode }) => opcode === operands.at(-1)) : undefined;
  return known && [known.name, ...text.slice(0, 1 + known.operands)];
}

function rawWords({ row, spelling }: Decoded, text: readonly string[]): Words {
  const later = LATER_OPERANDS[row.mnemonic];
  return [spelling, ...(later ? text.toSpliced(later[0], 0, later[1]) : text)];
}

function operandTexts({ row, operands }: Decoded, origin: number, { raw, nameOf }: DisassemblyOptions): string[] {
  const texts: string[] = [];
  row.operands.forEach((field, i) => {
    if (field.kind === 'target') {
      const target = (origin + operands[i]) >>> 0;
      texts.push(nameOf?.(target) ?? (raw ? '' : '0x') + target.toString(16));
    } else if (row.operands[i - 1]?.kind === 'displacement') {
      texts.push(`${texts.pop()}(${operandText(field, operands[i])})`);
    } else {
      texts.push(operandText(field, operands[i]));
    }
  });
  return texts;
}

function operandText({ kind }: Field, value: number): string {
  switch (kind) {
    case 'register':
      return `r${value}`;
    case 'base':
      return value === 0 ? '0' : `r${value}`;
    case 'condition-field':
      return `cr${value}`;
    case 'condition-bit':
      return (value < 4 ? '' : `4*cr${value >> 2}+`) + Object.keys(CONDITION_BITS)[value % 4];
    default:
      return String(value);
  }
}
