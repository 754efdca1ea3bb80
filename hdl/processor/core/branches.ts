/** What a conditional branch's BO and BI operands mean. */
import { BRANCH_OPTIONS } from '../architecture/conditions.ts';
import { BI, BO } from '../architecture/fields.ts';
import { all, any, not, type Bit, type UInt } from '../../language/index.ts';
import type { Word } from '../memory/ports.ts';
import { bitsOf, has, type Controls } from './controls.ts';
import type { Specials } from './stages.ts';

const { ignoreCondition, ifSet, keepCount, ifCountZero, hint } = BRANCH_OPTIONS;

const option = (word: Word, bit: number): Bit => has(bitsOf(word, BO), bit);

export function isConditional(controls: Controls, word: Word): Bit {
  return not(any(controls.branch.eq('always'), all(option(word, ignoreCondition), option(word, keepCount))));
}

export function hasHint(word: Word): Bit {
  return option(word, hint);
}

/** CR's bits count from the top. */
export function conditionBit(cr: Word, number: UInt): Bit {
  return cr.bit(number.not());
}

export function decrementsCount(controls: Controls, word: Word): Bit {
  return all(controls.branch.is('conditional', 'lr'), not(option(word, keepCount)));
}

export function isTaken(controls: Controls, word: Word, { cr, ctr }: Specials): Bit {
  const holds = any(option(word, ignoreCondition), conditionBit(cr, bitsOf(word, BI)).eq(option(word, ifSet)));
  const counts = any(not(decrementsCount(controls, word)), ctr.eq(1).eq(option(word, ifCountZero)));
  return any(controls.branch.is('always', 'special', 'next'), all(holds, counts));
}
