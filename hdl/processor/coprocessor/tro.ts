import { Candidate } from '../core/stages.ts';
import { all, Bit, component, input, output } from '../../language/index.ts';
import { isStackPointer } from '../memory/regions.ts';

const ports = { candidate: input(Candidate), trap: output(Bit) };

/** Traps a checked store, guard or pop that would leave something pointing at an object younger than itself. */
export const troUnit = component('TroUnit', ports, ({ candidate, trap }) => {
  const { check, data, result: address } = candidate;
  const younger = data.asSigned().lt(address.asSigned());
  trap.set(all(check.is('eviction', 'result'), isStackPointer(data), younger));
});
