import { decode } from '../../hdl/processor/architecture/decoding.ts';
import { disassemble, hexWord } from '../../hdl/processor/architecture/disassemble.ts';

export type StopReason =
  | 'system-call'
  | 'trap'
  | 'illegal-instruction'
  | 'floating-point'
  | 'wild-address'
  | 'wild-fetch'
  /** The coprocessor raised it, and knows why. */
  | 'coprocessor';

/** Why the instruction at `pc` needs the driver. Nothing of that instruction has been done. */
export interface Stop {
  readonly reason: StopReason;
  readonly pc: number;
  /** The instruction, or 0 if it could not be fetched. */
  readonly word: number;
  /** Where a wild access or fetch starts, or what the coprocessor gave. Otherwise 0. */
  readonly address: number;
}

const MISALIGNED = '; a reservation needs an address that is a multiple of 4';

const WHY_ILLEGAL: Readonly<Record<string, string>> = {
  lwarx: MISALIGNED,
  'stwcx.': MISALIGNED,
  udi: '; no unit of this machine has it, so give --machine the module that adds it',
};

/** Says what happened and where, for the user. */
export function describeStop({ reason, pc, word, address }: Stop): string {
  const where = `at 0x${hexWord(pc)}`;
  const text = `\`${disassemble(word, pc).replace(/ +/, ' ')}\``;
  switch (reason) {
    case 'system-call':
      return `system call ${where}`;
    case 'trap':
      return `trap instruction ${text} ${where}`;
    case 'illegal-instruction':
      return `illegal instruction 0x${hexWord(word)} ${where}${WHY_ILLEGAL[decode(word)?.row.mnemonic ?? ''] ?? ''}`;
    case 'floating-point':
      return `floating-point instruction 0x${hexWord(word)} ${where}; this processor has none, so compile with -msoft-float`;
    case 'wild-address':
      return `wild address 0x${hexWord(address)} in ${text} ${where}`;
    case 'wild-fetch':
      return `jump to the wild address 0x${hexWord(address)}`;
    case 'coprocessor':
      return `coprocessor trap in ${text} ${where}`;
  }
}
