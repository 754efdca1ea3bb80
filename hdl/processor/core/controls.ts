/** What decoding tells the pipeline about an instruction. The first member of each enumeration is the default. */
import { fieldMask, LK, OE, RC, type Field } from '../architecture/fields.ts';
import { SPECIAL_REGISTERS, type SpecialRegisterName } from '../architecture/special-registers.ts';
import { all, any, Bit, enumeration, struct, uint } from '../../language/index.ts';
import type { FieldValues, UInt, ValueOf } from '../../language/index.ts';
import { Command, type Word } from '../memory/ports.ts';

export const Special = enumeration('Special', Object.keys(SPECIAL_REGISTERS) as SpecialRegisterName[]);

export const Size = enumeration('Size', ['word', 'half', 'byte']);

/** What the coprocessor does about an instruction. */
export const Check = enumeration('Check', [
  'none',
  'eviction',
  'result',
  'identity',
  'mark',
  'capture',
  'throw',
  'claim',
]);

export const Controls = struct('Controls', {
  a: enumeration('OperandA', ['zero', 'register', 'base']),
  b: enumeration('OperandB', ['zero', 'register', 'signed', 'unsigned', 'high', 'words', 'shift', 'ones']),
  /** rS is an `operand` of the execute stage, or `data` that is not needed until the memory stage. */
  s: enumeration('OperandS', ['none', 'operand', 'data']),
  destination: enumeration('Destination', ['none', 'rt', 'ra', 'stack']),

  result: enumeration('Result', [
    'sum',
    'logic',
    'shift',
    'leadingZeros',
    'extend',
    'product',
    'quotient',
    'special',
    'conditions',
    'conditionBit',
    'conditionField',
    'exceptions',
    'link',
    'unit',
  ]),
  invertsA: Bit,
  carryIn: enumeration('CarryIn', ['zero', 'one', 'carry']),
  logic: enumeration('Logic', ['and', 'andc', 'or', 'orc', 'xor', 'nand', 'nor', 'eqv']),
  shift: enumeration('Shift', ['rotate', 'left', 'right']),
  /** Of a compare, a right shift, a product, a quotient or a loaded halfword. */
  signed: Bit,
  upperProduct: Bit,

  setsCarry: Bit,
  /** What goes to CR. */
  condition: enumeration('ConditionWrite', ['none', 'record', 'compare', 'bit', 'field', 'fields', 'reservation']),
  special: Special,
  setsSpecial: Bit,
  /** The row has these variants. The instruction's own bits say whether it is one of them. */
  mayRecord: Bit,
  mayOverflow: Bit,
  mayLink: Bit,

  command: Command,
  size: Size,
  span: enumeration('Span', ['single', 'multiple', 'string', 'countedString', 'block']),
  reversed: Bit,
  updates: Bit,
  reservation: Bit,

  branch: enumeration('Branch', ['none', 'always', 'conditional', 'lr', 'ctr', 'special', 'next']),
  stop: enumeration('StopWhen', ['never', 'illegal', 'systemCall', 'comparison', 'wildFetch']),
  check: Check,
});

export type Controls = ValueOf<typeof Controls>;

export type Result = (typeof Controls.fields.result.members)[number];

export type ControlRow = FieldValues<typeof Controls.fields>;

/** The pipeline carries controls as one word, which a simulator moves far faster than a register for each field. */
export const PackedControls = uint(Controls.width);

/** An operand's bits, as they lie in the instruction. */
export function bitsOf(word: Word, field: Field): UInt {
  return word.bits(31 - Math.clz32(fieldMask(field)), field.shift);
}

/** Whether any bit of a constant mask is set. */
export function has(value: UInt, mask: number): Bit {
  return value.and(mask).orReduce();
}

export function records(controls: Controls, word: Word): Bit {
  return any(controls.condition.eq('record'), all(controls.mayRecord, has(word, RC)));
}

export function setsOverflow(controls: Controls, word: Word): Bit {
  return all(controls.mayOverflow, has(word, OE));
}

export function links(controls: Controls, word: Word): Bit {
  return all(controls.mayLink, has(word, LK));
}

export function setsSpecial(controls: Controls, name: SpecialRegisterName): Bit {
  return all(controls.setsSpecial, controls.special.eq(name));
}
