/** Which instructions a core has. Any other is illegal, and what only it would need is not built. */
import { INSTRUCTIONS, type Mnemonic } from '../architecture/instructions.ts';
import { SPECIAL_REGISTERS, type SpecialRegisterName } from '../architecture/special-registers.ts';
import { hasCoprocessor, hasUnit } from '../architecture/units.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import { partsIn } from '../parts/part.ts';
import { CONTROL_TABLE } from './control-table.ts';
import type { ControlRow } from './controls.ts';

export type InstructionSet = Pick<SystemParameters, 'units' | 'core' | 'parts'>;

/** A lean core has no instruction whose row has one of these. The coprocessor depends on none of them. */
const NOT_LEAN: { readonly [K in keyof ControlRow]: readonly ControlRow[K][] } = {
  result: ['product', 'quotient', 'leadingZeros', 'conditions', 'conditionBit', 'conditionField', 'exceptions'],
  condition: ['fields'],
  span: ['multiple', 'string', 'countedString'],
  reversed: [true],
  reservation: [true],
};

export function hasControls(set: InstructionSet, row: ControlRow): boolean {
  if (row.result === 'unit') return partsIn(set, 'unit').length > 0;
  const entries = Object.entries<readonly unknown[]>(NOT_LEAN);
  return set.core !== 'lean' || !entries.some(([control, values]) => values.includes(row[control as keyof ControlRow]));
}

export function hasInstruction(set: InstructionSet, mnemonic: Mnemonic): boolean {
  const { unit } = INSTRUCTIONS[mnemonic];
  return unit ? hasUnit(set.units, unit) : hasControls(set, CONTROL_TABLE[mnemonic]);
}

export function isTimeBase(name: SpecialRegisterName): boolean {
  return name === 'tbl' || name === 'tbu';
}

export function hasSpecial({ units, core }: InstructionSet, name: SpecialRegisterName): boolean {
  if (isTimeBase(name)) return core !== 'lean';
  return SPECIAL_REGISTERS[name].owner === 'standard' || hasCoprocessor(units);
}
