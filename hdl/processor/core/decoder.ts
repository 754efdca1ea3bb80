/** Derives the decoder from the instruction table. */
import { ROWS, type Row } from '../architecture/encoding.ts';
import { D, DS, fieldMask, LK, OE, place, RA, RA0, RB, RS, RT, SH, SI, SI_HIGH } from '../architecture/fields.ts';
import { SPR, UI, UNIT_OPCODE, type Field } from '../architecture/fields.ts';
import { SPECIAL_REGISTERS, type SpecialRegisterName } from '../architecture/special-registers.ts';
import { component, input, output, switchOn, type Component } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { addedInstructions } from '../parts/part.ts';
import { CONTROL_TABLE } from './control-table.ts';
import { Controls, PackedControls, type ControlRow } from './controls.ts';
import { hasInstruction, hasSpecial, isTimeBase, type InstructionSet } from './instruction-set.ts';

/** The words for which `word & mask` is `bits`. */
interface Case {
  readonly bits: number;
  readonly mask: number;
  readonly controls: ControlRow;
}

const OPERAND_B = new Map<Field, ControlRow['b']>([
  [RB, 'register'],
  [SI, 'signed'],
  [D, 'signed'],
  [DS, 'words'],
  [UI, 'unsigned'],
  [SI_HIGH, 'high'],
  [SH, 'shift'],
]);

function impliedBy({ operands, variants, variantMask }: Row): ControlRow {
  const writesRa = operands[0] === RA && operands[1] === RS;
  const branches = variants === 'link' || variants === 'branch';
  return {
    a: operands.includes(RA0) ? 'base' : operands.includes(RA) && !writesRa ? 'register' : 'zero',
    b: operands.map((field) => OPERAND_B.get(field)).find(Boolean),
    s: operands.includes(RS) ? 'operand' : 'none',
    destination: writesRa ? 'ra' : operands[0] === RT ? 'rt' : 'none',
    mayRecord: variants === 'record' || variants === 'overflow',
    mayOverflow: (variantMask & OE) !== 0,
    mayLink: branches && (variantMask & LK) !== 0,
  };
}

/** A row has a case for each special register or unit's opcode that it may name, so any other is illegal. */
function casesOf(row: Row, set: InstructionSet): Case[] {
  const { mnemonic, bits, mask, operands } = row;
  if (!hasInstruction(set, mnemonic)) return [];
  const controls = { ...impliedBy(row), ...CONTROL_TABLE[mnemonic] };
  // The sequencer reads the register of a throw a cycle later. The copier starts at once, from the ALU's result.
  if (mnemonic === 'throw' && set.units.copier) controls.a = 'register';
  const naming = (field: Field, number: number, more: ControlRow): Case => ({
    bits: bits | place(field, number),
    mask: mask | fieldMask(field),
    controls: { ...controls, ...more },
  });
  if (operands.includes(UNIT_OPCODE)) {
    return addedInstructions(set).map((each) =>
      naming(UNIT_OPCODE, each.opcode, each.operands < 2 ? { b: 'zero' } : {}),
    );
  }
  if (!operands.includes(SPR)) return [{ bits, mask, controls }];
  return (Object.keys(SPECIAL_REGISTERS) as SpecialRegisterName[]).flatMap((special) => {
    const { number, writable } = SPECIAL_REGISTERS[special];
    const allowed = mnemonic === 'mftb' ? isTimeBase(special) : writable || !controls.setsSpecial;
    return allowed && hasSpecial(set, special) ? [naming(SPR, number, { special })] : [];
  });
}

function patternOf({ bits, mask }: Case): string {
  return Array.from({ length: 32 }, (_, i) => ((mask << i) >>> 31 ? (bits << i) >>> 31 : '-')).join('');
}

const ports = { word: input(Word), controls: output(PackedControls) };

export function decoder(set: InstructionSet): Component<typeof ports> {
  return component('Decoder', ports, (io) => {
    const chain = switchOn(io.word);
    for (const each of ROWS.flatMap((row) => casesOf(row, set))) {
      chain.case(patternOf(each), () => io.controls.set(Controls.encode(each.controls)));
    }
    chain.default(() => io.controls.set(Controls.encode({ stop: 'illegal' })));
  });
}
