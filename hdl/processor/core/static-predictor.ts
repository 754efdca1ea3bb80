import { component } from '../../language/index.ts';
import { part } from '../parts/part.ts';
import { PREDICTOR_PORTS } from './prediction.ts';

/** PowerPC's own rule: a backward branch is taken and any other is not, unless its hint says the opposite. */
export const staticPredictor = part({
  name: 'Static predictor',
  place: 'predictor',
  hardware: () =>
    component('StaticPredictor', PREDICTOR_PORTS, ({ branch, taken }) => taken.set(branch.backward.xor(branch.hinted))),
});
