// A unit with a new instruction, `binary-gcd rT,rA,rB`, which takes a cycle for each step of Stein's algorithm.
//
//   flophouse compare examples/machines/gcd.scm --vary machine=standard,examples/machines/gcd.mjs
import { all, any, Bit, component, mux, not, output, register, uint, when } from 'flophouse/hdl';
import { part, UNIT_PORTS, Word } from 'flophouse/machine';

const euclid = (a, b) => (b === 0 ? a : euclid(b, a % b));

export default part({
  name: 'GCD unit',
  place: 'unit',
  instructions: { 'binary-gcd': { opcode: 0, operands: 2, model: euclid } },
  counters: ['gcdSteps'],

  hardware: () =>
    component('Gcd', { ...UNIT_PORTS, gcdSteps: output(Bit) }, (io) => {
      const started = register('started', Bit);
      const [a, b] = [register('x', Word), register('y', Word)];
      const twos = register('twos', uint(5));
      const done = all(started, any(a.isZero(), b.isZero()));
      const steps = all(started, not(done));

      started.set(all(io.runs, not(io.commits)));
      when(steps, () => {
        const [evenA, evenB] = [a, b].map((each) => not(each.bit(0)));
        when(any(evenA, evenB), () => {
          a.set(mux(evenA, a.shr(1), a));
          b.set(mux(evenB, b.shr(1), b));
          when(all(evenA, evenB), () => twos.set(twos.add(1)));
        })
          .elseWhen(a.lt(b), () => b.set(b.sub(a).shr(1)))
          .otherwise(() => a.set(a.sub(b).shr(1)));
      }).elseWhen(all(io.runs, not(started)), () => {
        a.set(io.a);
        b.set(io.b);
        twos.set(0);
      });

      io.done.set(done);
      io.result.set(a.or(b).shl(twos));
      io.gcdSteps.set(steps);
    }),
});
