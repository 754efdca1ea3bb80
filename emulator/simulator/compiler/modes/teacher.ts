import type { Storage } from '../../storage.ts';
import { codeOf } from '../compile.ts';
import type { Program } from '../effects.ts';
import { liveNodes } from '../graph.ts';
import { cycleFunctions, runFunction } from '../loops.ts';
import { chooseKey, dataRegisters } from '../memo/choose-key.ts';
import { memoise } from '../memo/memoise.ts';
import { variantFunctions } from '../memo/variants.ts';
import { addressOf, rootsOf } from '../node.ts';
import { dispatchFunction } from './dispatch.ts';
import { Estimator, sharesOf } from './estimate.ts';
import { CONTROL_BITS, findFields } from './fields.ts';
import { learnModes, type Policy, samplesIn } from './learn.ts';
import { makeProbe, Samples } from './samples.ts';
import { reorderGates, specialise } from './specialise.ts';
import type { Lesson, Teacher } from './stepper.ts';

const POLICY: Policy = {
  mostModes: 4,
  leastShare: 0.03,
  leastGain: 0.025,
  tolerance: 0.004,
  transition: 3000,
  tries: 24,
  maySplitOn: ({ node, state = node }) => node === state && node.width <= 3,
  leastSpared: () => 5,
};

export function teacherOf(general: Program, storage: Storage): Teacher {
  const live = liveNodes(general.graph.nodes, rootsOf(general.effects));
  const fields = findFields(general, live);
  const data = dataRegisters(general);
  const sampled = [
    ...fields.map(({ node }) => node),
    ...live.flatMap(({ kind }) => (kind.op === 'choice' ? kind.decision.selector : [])),
    ...live.filter((node) => node.kind.op === 'state' && !data.has(addressOf(node))),
    ...live.filter(({ kind: { op }, width }) => width <= CONTROL_BITS && op !== 'const' && (op !== 'not' || width > 1)),
  ];

  function learn(samples: Samples): Lesson {
    const profile = samples.profile();
    let rest = profile.samples;
    const found = learnModes(fields, profile, new Estimator(general), POLICY).flatMap((mode) => {
      const own = samplesIn(mode, profile.within(rest));
      rest = rest.without(own);
      return own.size > 0 ? { mode, own } : [];
    });
    let missed = rest.size / profile.samples.size;
    const loops = found.map(({ mode, own }, number) => {
      const share = own.size / profile.samples.size;
      const program = reorderGates(specialise({ ...general, profile: profile.within(own) }, mode, storage), storage);
      const shares = sharesOf(program);
      const key = chooseKey(program, shares, data);
      if (key.size === 0) return codeOf([...cycleFunctions(program, storage), runFunction()], storage);
      const { functions, strays } = variantFunctions(memoise(program, key, shares, storage), number, share, storage);
      missed += share * strays;
      return codeOf(functions, storage);
    });
    const dispatch = dispatchFunction(
      found.map(({ mode }) => mode),
      storage,
    );
    return { loops, dispatch: codeOf([dispatch], storage, true), missed, samples: samples.pack() };
  }

  const probe = makeProbe(general, sampled, storage);
  return (window, earlier) => {
    const samples = new Samples(probe, window, earlier?.samples);
    return { sample: () => samples.take(), learn: () => learn(samples) };
  };
}
