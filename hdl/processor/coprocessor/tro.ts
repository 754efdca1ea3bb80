import { all, component } from '../../language/index.ts';
import { isStackPointer } from '../memory/regions.ts';
import { part } from '../parts/part.ts';
import { CHECK_PORTS } from './trap.ts';

/** Traps a checked store, guard or pop that would leave something pointing at an object younger than itself. */
export const troUnit = part({
  name: 'TRO check',
  place: 'tro',
  hardware: () =>
    component('TroUnit', CHECK_PORTS, ({ candidate, trap }) => {
      const { check, data, result: address } = candidate;
      const younger = data.asSigned().lt(address.asSigned());
      trap.set(all(check.is('eviction', 'result'), isStackPointer(data), younger));
    }),
});
