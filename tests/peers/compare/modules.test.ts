import { cpSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { THREE_TRAPS } from '../../host/trace/programs.ts';
import { start } from '../../host/cli/flophouse.ts';
import { scratch } from '../../host/scratch.ts';

const SLOWER = `import { steps } from './delay.mjs';
export default ({ set }, { underflow }) => ({
  underflow: [...Array.from({ length: steps }, () => [set('pc', 'pc')]), ...underflow],
});`;

const delay = (steps: number) => `export const steps = ${steps};`;

test('a saved result follows the files that a module imports, and the folder that it is in', async () => {
  const [path, copy] = [scratch({ 'slower.mjs': SLOWER, 'delay.mjs': delay(0) }), scratch()];
  const words = ['compare', THREE_TRAPS.file, '--vary=microcode=slower.mjs', '--format=json', '--results', scratch()()];
  async function compare(cwd: string) {
    const { stdout, stderr } = await start(words, { cwd }).ended;
    const [{ cycles, traps }] = JSON.parse(stdout);
    return { cycles, underflows: traps.underflow, reused: stderr.includes('saved by an earlier sweep') };
  }
  const first = await compare(path());
  expect(await compare(path())).toEqual({ ...first, reused: true });

  async function stepsAdded(cwd: string) {
    const { cycles, underflows } = await compare(cwd);
    return (cycles - first.cycles) / underflows;
  }
  cpSync(path(), copy(), { recursive: true });
  writeFileSync(copy('delay.mjs'), delay(1));
  expect(await stepsAdded(copy())).toBeCloseTo(1, 1);

  writeFileSync(path('delay.mjs'), delay(2));
  expect(await stepsAdded(path())).toBeCloseTo(2, 1);
});
