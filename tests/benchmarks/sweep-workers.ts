/** How much faster a sweep is on two workers than on one. It needs two idle cores. */
import { sweep } from '../../host/index.ts';
import { executable, exit, spin } from '../host/run/executables.ts';

const PROGRAM = { file: 'spin', bytes: executable([...spin(20_000_000), ...exit(0)]) };
const ROUNDS = 1;

async function seconds(jobs: number): Promise<number> {
  const start = performance.now();
  const { rows } = await sweep([PROGRAM], { vary: { missPenalty: [5, 10, 15, 20] }, jobs });
  const failed = rows.find(({ state }) => state !== 'ok');
  if (failed) throw new Error(failed.reason);
  return (performance.now() - start) / 1000;
}

export default async function sweepWorkers(): Promise<void> {
  let [one, two] = [Infinity, Infinity];
  for (let round = 0; round < ROUNDS; round++) {
    one = Math.min(one, await seconds(1));
    two = Math.min(two, await seconds(2));
  }
  console.log(
    `sweep: two workers are ${(one / two).toFixed(2)} times as fast as one (${two.toFixed(1)} s, ${one.toFixed(1)} s)`,
  );
}
