import { all, component } from '../../language/index.ts';
import { part } from '../parts/part.ts';
import { CHECK_PORTS } from './trap.ts';

/** Traps an instruction that would put in r1 a value below the limit. */
export const stackLimitUnit = part({
  name: 'Stack limit',
  place: 'stackLimit',
  hardware: () =>
    component('StackLimitUnit', CHECK_PORTS, ({ candidate, limit, trap }) => {
      trap.set(all(candidate.movesStack, candidate.result.lt(limit)));
    }),
});
