import { all, component } from '../../language/index.ts';
import { part } from '../parts/part.ts';
import { CHECK_PORTS } from './trap.ts';

/** Traps a return through the bottom of the stack cache. */
export const underflowUnit = part({
  name: 'Underflow',
  place: 'underflow',
  hardware: () =>
    component('UnderflowUnit', CHECK_PORTS, ({ candidate, stackPointer, base, trap }) => {
      trap.set(all(candidate.returns, stackPointer.eq(base), base.ne(0)));
    }),
});
