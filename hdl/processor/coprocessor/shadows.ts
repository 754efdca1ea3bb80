import { REGISTERS } from '../architecture/registers.ts';
import type { RegisterWrite } from '../core/stages.ts';
import { all, register, struct, when, type ValueOf } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';

export const SHADOWED = ['heapPointer', 'heapLimit', 'continuation'] as const;

export const Shadows = struct('Shadows', { heapPointer: Word, heapLimit: Word, continuation: Word });

/** Copies of general registers, as the instruction in the memory stage finds them. They take no read port and no LUT. */
export function shadowsOf(write: RegisterWrite): ValueOf<typeof Shadows> {
  const shadows = register('shadows', Shadows);
  for (const name of SHADOWED) {
    when(all(write.valid, write.register.eq(REGISTERS[name])), () => shadows[name].set(write.value));
  }
  return shadows;
}
