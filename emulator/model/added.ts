/** The instructions that a machine's units add. */
import { UserError } from '../../hdl/errors/user-error.ts';
import { extract, UNIT_OPCODE } from '../../hdl/processor/architecture/fields.ts';
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { partsIn, settingsOf } from '../../hdl/processor/parts/part.ts';
import { ra, rb, rt } from './operands.ts';
import type { Execute } from './processor.ts';

/** The meaning of `udi`, with each unit's state as it is at reset. */
export function addedMeaning(machine: SystemParameters): Execute {
  const meanings = new Map<number, (a: number, b: number) => number>();
  for (const part of partsIn(machine, 'unit')) {
    const state = part.state?.(settingsOf(part, machine));
    for (const [name, { opcode, operands, model }] of Object.entries(part.instructions ?? {})) {
      meanings.set(opcode, (a, b) => {
        try {
          const result = model(a, operands === 2 ? b : 0, state);
          if (!Number.isInteger(result)) throw new Error(`it gives ${String(result)}, and must give a whole number`);
          return result;
        } catch (error) {
          throw new UserError(`the model of \`${name}\`, in the part \`${part.name}\`: ${(error as Error).message}`);
        }
      });
    }
  }
  return (cpu, w) => {
    const meaning = meanings.get(extract(UNIT_OPCODE, w)) ?? cpu.stop('illegal-instruction');
    cpu.set(rt(w), meaning(cpu.registers[ra(w)], cpu.registers[rb(w)]) | 0);
  };
}
