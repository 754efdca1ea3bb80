/** Which instructions a core has. Any other is illegal, and what only it would need is not built. */
import type { Mnemonic, MnemonicOf } from '../architecture/instructions.ts';
import { SPECIAL_REGISTERS, type SpecialRegisterName } from '../architecture/special-registers.ts';
import { hasCoprocessor } from '../architecture/units.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import { CONTROL_TABLE } from './control-table.ts';
import type { ControlRow } from './controls.ts';

export type InstructionSet = Pick<SystemParameters, 'units' | 'core'>;

/** A lean core has no instruction whose row has one of these. The coprocessor depends on none of them. */
const NOT_LEAN: { readonly [K in keyof ControlRow]: readonly ControlRow[K][] } = {
  result: ['product', 'quotient', 'leadingZeros', 'conditions', 'conditionBit', 'conditionField', 'exceptions'],
  condition: ['fields'],
  span: ['multiple', 'string', 'countedString'],
  reversed: [true],
  reservation: [true],
};

export function hasControls({ core }: InstructionSet, row: ControlRow): boolean {
  const entries = Object.entries<readonly unknown[]>(NOT_LEAN);
  return core !== 'lean' || !entries.some(([control, values]) => values.includes(row[control as keyof ControlRow]));
}

export function hasInstruction(set: InstructionSet, mnemonic: Mnemonic): boolean {
  const { tro, forwarding, sequencer } = set.units;
  const present: Record<MnemonicOf<'coprocessor'>, boolean> = {
    stwt: tro,
    stwtx: tro,
    guard: tro,
    pop: tro,
    popr: tro,
    cmpid: forwarding,
    mark: forwarding,
    capture: sequencer,
    throw: sequencer,
    rfi: hasCoprocessor(set.units) && !sequencer,
  };
  return present[mnemonic as keyof typeof present] ?? hasControls(set, CONTROL_TABLE[mnemonic]);
}

export function isTimeBase(name: SpecialRegisterName): boolean {
  return name === 'tbl' || name === 'tbu';
}

export function hasSpecial({ units, core }: InstructionSet, name: SpecialRegisterName): boolean {
  if (isTimeBase(name)) return core !== 'lean';
  return SPECIAL_REGISTERS[name].owner === 'standard' || hasCoprocessor(units);
}
