// A branch predictor: a table of two-bit counters that learn whether to overrule PowerPC's static guess.
//
//   flophouse compare examples/benchmarks/lists.scm --vary machine=standard,examples/machines/bimodal.ts
import { all, Bit, component, memory, mux, output, uint, when, type UInt } from 'flophouse/hdl';
import { part, PREDICTOR_PORTS, type Word } from 'flophouse/machine';

export default part({
  name: 'Bimodal predictor',
  place: 'predictor',
  options: {
    predictorRows: { meaning: 'The counters in the table', default: 256, min: 2, max: 2 ** 16, powersOfTwo: true },
  },
  counters: ['overruled'],

  hardware: ({ predictorRows }) =>
    component('Bimodal', { ...PREDICTOR_PORTS, overruled: output(Bit) }, (io) => {
      // A counter rises when the static guess is wrong. From 2 up it overrules that guess.
      const doubts = memory('doubts', uint(2), predictorRows);
      const rowOf = (pc: Word): UInt => pc.shr(2).low(doubts.addressWidth);
      const usual = ({ backward, hinted }: typeof io.branch): Bit => backward.xor(hinted);

      io.taken.set(usual(io.branch).xor(doubts.read(rowOf(io.branch.pc)).msb()));

      const { valid, branch, taken } = io.resolved;
      const learns = all(valid, branch.conditional);
      const doubt = doubts.read(rowOf(branch.pc));
      const wrong = taken.ne(usual(branch));
      when(all(learns, doubt.ne(mux(wrong, uint(2).of(3), 0))), () => {
        doubts.write(rowOf(branch.pc), mux(wrong, doubt.add(1), doubt.sub(1)));
      });
      io.overruled.set(all(learns, doubt.msb()));
    }),
});
