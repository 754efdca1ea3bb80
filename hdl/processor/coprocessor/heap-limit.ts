import { Candidate } from '../core/stages.ts';
import { all, Bit, component, input, output } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';

const ports = { candidate: input(Candidate), limit: input(Word), trap: output(Bit) };

/** Traps a `claim` whose result would pass the heap's limit. */
export const heapLimitUnit = component('HeapLimitUnit', ports, ({ candidate, limit, trap }) => {
  trap.set(all(candidate.check.eq('claim'), candidate.result.gt(limit)));
});
