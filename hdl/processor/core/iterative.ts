import { Bit, input, output } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';

/** The ports of a unit that takes its operands when it first `runs`, and keeps its result until it is cleared. */
export const iterativePorts = {
  runs: input(Bit),
  clear: input(Bit),
  signed: input(Bit),
  a: input(Word),
  b: input(Word),
  done: output(Bit),
  result: output(Word),
  overflow: output(Bit),
};
