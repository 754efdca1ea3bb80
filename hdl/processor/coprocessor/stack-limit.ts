import { Candidate } from '../core/stages.ts';
import { all, Bit, component, input, output } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';

const ports = { candidate: input(Candidate), limit: input(Word), trap: output(Bit) };

/** Traps an instruction that would put in r1 a value below the limit. */
export const stackLimitUnit = component('StackLimitUnit', ports, ({ candidate, limit, trap }) => {
  trap.set(all(candidate.movesStack, candidate.result.lt(limit)));
});
