import { encode, invalidForm, OPCODES } from '../../../hdl/processor/architecture/encoding.ts';
import { BO } from '../../../hdl/processor/architecture/fields.ts';
import type { Spelling } from '../../../hdl/processor/architecture/instructions.ts';
import { Random } from './random.ts';

/** The values of BO whose ignored bits are zero. Binutils refuses the others. */
const VALID_OPTIONS = [0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 13, 16, 17, 18, 19, 20];

export interface Sample {
  readonly spelling: Spelling;
  readonly operands: readonly number[];
  readonly word: number;
}

/** `count` valid instructions, with random operands, for each variant of each row. */
export function sampleInstructions(seed: number, count: number): Sample[] {
  const random = new Random(seed);
  return Object.values(OPCODES).flatMap(({ spelling, row }) => {
    const samples: Sample[] = [];
    while (samples.length < count) {
      const operands = row.operands.map((field) => (field === BO ? random.pick(VALID_OPTIONS) : random.operand(field)));
      if (spelling === 'mftb') operands[1] = random.pick([268, 269]);
      const word = encode(spelling, operands);
      if (invalidForm(row, word) === undefined) samples.push({ spelling, operands, word });
    }
    return samples;
  });
}
