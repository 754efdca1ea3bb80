import type { Storage } from '../../storage.ts';
import { codeOf } from '../compile.ts';
import type { Program } from '../effects.ts';
import { cycleFunctions, dispatchFunction, runFunction } from '../loops.ts';
import { Estimator } from './estimate.ts';
import { learnModes } from './learn.ts';
import { makeProbe } from './probe.ts';
import { specialise } from './specialise.ts';
import type { Teacher } from './stepper.ts';

export function teacherOf(program: Program, storage: Storage): Teacher {
  const { fields, code } = makeProbe(program, storage);
  const probe = { code, places: fields.map(({ address, shift, mask }) => ({ address, shift, mask })) };
  return {
    probe,
    learn(samples) {
      const columns = new Map(fields.map((field, i) => [field, samples.columns[i]]));
      const estimator = new Estimator(program.graph.nodes, program.effects);
      const found = learnModes({ columns, latest: () => samples.latest() }, estimator);
      const loops = found.map((mode) => {
        const special = specialise(program, mode, storage);
        return codeOf([...cycleFunctions(special, storage), runFunction(special.unsettled)], storage);
      });
      const modes = found.map((mode) => [...mode].map(([field, value]) => [fields.indexOf(field), value] as const));
      const dispatch = codeOf([dispatchFunction(found)], storage, true);
      return { probe, modes, missed: samples.missed(modes), loops, dispatch };
    },
  };
}
