/** The seams of the parts that compute in the execute stage. */
import { UNIT_OPCODE } from '../architecture/fields.ts';
import { all, any, Bit, input, not, output, priority, uint } from '../../language/index.ts';
import { Word } from '../memory/ports.ts';
import { install } from '../parts/install.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import { partsIn } from '../parts/part.ts';
import { bitsOf } from './controls.ts';

/** A multiplier or divider takes its operands when it first `runs`, and keeps its result until it is cleared. */
export const ARITHMETIC_PORTS = {
  runs: input(Bit),
  clear: input(Bit),
  signed: input(Bit),
  /** The product's upper word is wanted. */
  upper: input(Bit, 0),
  a: input(Word),
  b: input(Word),
  done: output(Bit),
  result: output(Word),
  overflow: output(Bit),
};

/** A unit that adds instructions. */
export const UNIT_PORTS = {
  /** One of its instructions is here with its operands. That may yet be discarded, and then this falls. */
  runs: input(Bit),
  /** It takes effect and leaves. This is the only cycle in which to change what a later instruction can see. */
  commits: input(Bit),
  opcode: input(uint(UNIT_OPCODE.width)),
  a: input(Word),
  b: input(Word),
  /** The pipeline waits while this is low. */
  done: output(Bit, 1),
  result: output(Word),
};

interface Request {
  readonly runs: Bit;
  readonly commits: Bit;
  readonly word: Word;
  readonly a: Word;
  readonly b: Word;
}

/** Builds the machine's units, and gives each instruction to its own. */
export function addedUnits(
  machine: SystemParameters,
  { word, a, b, ...request }: Request,
): { result: Word; working: Bit } {
  const opcode = bitsOf(word, UNIT_OPCODE);
  const units = partsIn(machine, 'unit').map((part) => {
    const owns = any(...Object.values(part.instructions ?? {}).map((each) => opcode.eq(each.opcode)));
    const runs = all(request.runs, owns);
    const { done, result } = install(machine, part, UNIT_PORTS, {
      runs,
      commits: all(runs, request.commits),
      opcode,
      a,
      b,
    });
    return { owns, result, working: all(runs, not(done)) };
  });
  return {
    result: priority(
      units.slice(1).map(({ owns, result }) => [owns, result]),
      units[0].result,
    ),
    working: any(...units.map(({ working }) => working)),
  };
}
