import { Candidate } from '../core/stages.ts';
import { all, Bit, component, input, output } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';

const ports = { candidate: input(Candidate), stackPointer: input(Word), base: input(Word), trap: output(Bit) };

/** Traps a return through the bottom of the stack cache. */
export const underflowUnit = component('UnderflowUnit', ports, ({ candidate, stackPointer, base, trap }) => {
  trap.set(all(candidate.returns, stackPointer.eq(base), base.ne(0)));
});
