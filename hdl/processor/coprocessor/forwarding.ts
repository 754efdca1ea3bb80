import { OBJECT_ALIGNMENT } from '../architecture/objects.ts';
import { Candidate, Operands } from '../core/stages.ts';
import { all, any, Bit, component, input, memory, mux, output, register, when } from '../../language/index.ts';
import type { Component, UInt } from '../../language/index.ts';
import type { Word } from '../memory/ports.ts';
import { inStack, isStackPointer, stackIndex } from '../memory/regions.ts';
import type { SystemParameters } from '../parts/parameters.ts';
import { part } from '../parts/part.ts';
import { MarkWrite } from './trap.ts';

export const FORWARDING_PORTS = {
  operands: input(Operands),
  candidate: input(Candidate),
  commits: input(Bit),
  /** From the sequencer or the copier. */
  microcode: input(MarkWrite),
  staleA: output(Bit),
  staleB: output(Bit),
};

/** One mark for each doubleword of the stack cache. Operands are looked up while the ALU works on them. */
export const forwardingUnit = part({
  name: 'Forwarding',
  place: 'forwarding',
  hardware: (_, machine) => design(machine),
});

function design(parameters: SystemParameters): Component {
  return component('ForwardingUnit', FORWARDING_PORTS, (io) => {
    const { candidate, microcode, operands } = io;
    const marks = memory('marks', Bit, parameters.stackCacheBytes / OBJECT_ALIGNMENT);
    const indexOf = (address: Word): UInt => stackIndex(parameters, address, OBJECT_ALIGNMENT);

    const marking = candidate.check.eq('mark');
    const byInstruction = all(any(candidate.stores, marking), inStack(parameters, candidate.result), io.commits);
    when(any(microcode.valid, byInstruction), () => {
      const address = mux(microcode.valid, microcode.address, candidate.result);
      marks.write(indexOf(address), mux(microcode.valid, microcode.marked, marking));
    });

    function isStale(name: 'a' | 'b'): Bit {
      const value = operands[name];
      const points = all(isStackPointer(value), inStack(parameters, value));
      const pointed = register(`${name}.points`, Bit);
      when(operands.advances, () => pointed.set(points));
      const port = { enable: operands.advances, transparent: true };
      return all(pointed, marks.readSync(`${name}.marked`, indexOf(value), port));
    }

    const compares = candidate.check.eq('identity');
    io.staleA.set(all(isStale('a'), any(candidate.usesBase, compares)));
    io.staleB.set(all(isStale('b'), compares));
  });
}
