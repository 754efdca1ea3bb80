import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { LockstepEngine } from '../../../emulator/engines/lockstep.ts';
import { build, emit, UserError } from '../../../host/index.ts';
import { loadMachine } from '../../../host/options/machine.ts';
import { cyclesOf, imageOf, machine, randomMemorySystem, runToExit } from '../../emulator/programs/machines.ts';
import { runOnModel } from '../../emulator/programs/on-model.ts';
import { HANDLERS, randomCalls } from '../../emulator/programs/random-calls.ts';
import { randomStream } from '../../emulator/programs/random-stream.ts';
import { Random } from '../../emulator/programs/random.ts';
import { HEAP, StackProgram } from '../../emulator/programs/stack-machine.ts';
import { runScheme } from '../scheme/run-scheme.ts';
import { scratch } from '../scratch.ts';

const inProject = (path: string) => fileURLToPath(new URL(`../../../${path}`, import.meta.url));
const example = (name: string) => inProject(`examples/machines/${name}`);

test('the example predictor and cache run random programs in lockstep, together', async () => {
  const parts = [
    ...(await loadMachine(example('bimodal.ts'))).parts,
    ...(await loadMachine(example('write-through.mjs'))).parts,
  ];
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 1); seed++) {
    const random = new Random(seed);
    const { assembly, entry, memorySize, elf } = randomStream({ seed, length: 1500, portable: true });
    const parameters = machine({ ...randomMemorySystem(random), memoryBytes: memorySize, parts });
    expect(runToExit(new LockstepEngine(parameters, imageOf(assembly, entry)))).toEqual(
      runOnModel(elf, { memorySize }),
    );

    const program = new StackProgram();
    const setting = { parameters: { ...randomMemorySystem(random), parts }, handlers: HANDLERS, heapLimit: HEAP + 600 };
    const engine = program.run(randomCalls(program, random, 300), setting);
    expect(cyclesOf(engine.counters())).toBe(engine.time);
  }
});

test("Scheme calls a unit's instruction, whose counter and signals are then to be seen", async () => {
  const path = scratch();
  const text = readFileSync(example('gcd.scm'), 'utf8');
  const options = { machine: example('gcd.mjs'), trigger: 'cycle:3000', vcd: path('gcd.vcd') };
  const { stdout, statistics, files } = await runScheme(text, { ...options, engine: 'lockstep' });
  // Twice the sum of Euler's totients up to 60, less one: OEIS A018805.
  expect(stdout).toBe('2203\n');
  expect(statistics.events!.gcdSteps).toBeGreaterThan(60 * 60);
  expect(files).toContain(options.machine);
  expect(readFileSync(path('gcd.gtkw'), 'utf8')).toMatch(/-GCD unit\n[^]*unit0\.twos/);
  expect((await build({ file: 'gcd.scm', text }, { machine: options.machine })).listing()).toMatch(
    /binary-gcd r\d+,r\d+,r\d+/,
  );
  expect((await emit('verilog', { machine: options.machine })).text).toContain('module Gcd');
});

/** The module that docs/parts.md builds up, and the program that it runs. */
function manualsPart() {
  const page = readFileSync(inProject('docs/parts.md'), 'utf8');
  const [module, program] = ['js', 'scheme'].map(
    (language) => new RegExp(`\`\`\`${language}\\n([^]*?)\`\`\``).exec(page)![1],
  );
  return { machine: scratch({ 'checksum.mjs': module })('checksum.mjs'), program };
}

test("the manual's unit keeps its state through traps, and takes its option", async () => {
  const { machine, program } = manualsPart();
  // The check values of CRC-32 and CRC-32C for "123456789" are cbf43926 and e3069283, of which these are the low 24 bits.
  expect((await runScheme(program, { machine, engine: 'lockstep', stackCache: 256 })).stdout).toBe('f43926\n');
  const { stdout, statistics } = await runScheme(program, { machine, ...{ polynomial: 'castagnoli' } });
  expect([stdout, statistics.config]).toEqual(['69283\n', expect.objectContaining({ polynomial: 'castagnoli' })]);
  await expect(runScheme(program, { machine, ...{ polynomial: 'castanoli' } })).rejects.toThrow(
    'did you mean `castagnoli`?',
  );
  await expect(runScheme(program, { machine, engine: 'rtl', fastForward: true })).rejects.toThrow(
    'cannot carry the state',
  );
});

test('an edit to a file that the module imports is seen by the next run in the same process', async () => {
  const module = `import { part } from 'flophouse/machine';
    import { factor } from './factor.mjs';
    export default part({ name: 'M', place: 'unit', hardware() {}, instructions: { scale: { opcode: 5, operands: 1, model: (a) => a * factor } } });`;
  const path = scratch({ 'm.mjs': module, 'factor.mjs': 'export const factor = 2;' });
  const scaled = async () => (await runScheme('(display (scale -21))', { machine: path('m.mjs') })).stdout;
  expect(await scaled()).toBe('-42');
  writeFileSync(path('factor.mjs'), 'export const factor = 3;');
  expect(await scaled()).toBe('-63');
  expect((await runScheme("(scale 'a)", { machine: path('m.mjs') })).stderr).toMatch(/test.scm:1.*scale.*a fixnum/);
});

const PRELUDE = `import { Bit, component, input, output, uint } from 'flophouse/hdl';
import { PREDICTOR_PORTS, staticPredictor as p } from 'flophouse/machine';
const withPorts = (ports) => ({ ...p, hardware: () => component('P', ports, (io) => io.taken.set(0)) });
const unit = (name, instruction, opcode) => ({ ...p, name, place: 'unit', instructions: { [instruction]: { opcode, operands: 1, model() {} } } });
`;

test.each([
  ['export default (;', /Unexpected token/],
  ["import './absent.mjs';", /Cannot find module '.\/absent.mjs'/],
  ["throw new Error('no good');", /no good \(line 5\)/],
  ['export const a = 1;', /its default export must be a part/],
  ["export default { ...p, place: 'predicter' };", /`place`: .*"predicter"/],
  ['export default { ...p, hardware: undefined };', /`hardware`/],
  ['export default { ...p, counter: [] };', /`counter` is not a field that it can have/],
  [
    "export default [p, { ...p, name: 'Second' }];",
    /`Second`: the place `predictor` is taken by the part `Static predictor`/,
  ],
  ["export default [unit('A', 'one', 3), unit('B', 'two', 3)];", /the opcode `3` is taken by the instruction `one`/],
  ["export default unit('A', 'add', 3);", /the instruction `add` is taken by Flophouse/],
  ["export default unit('A', 'one', 512);", /`instructions.one.opcode`.*511/],
  [
    "export default { ...p, options: { missPenalty: { meaning: '', default: 1 } } };",
    /the option `--miss-penalty` is taken/,
  ],
  ["export default { ...p, options: { rows: { meaning: '', default: 1, min: 2 } } };", /the default of `rows` must be/],
  ["export default { ...p, counters: ['busWords'] };", /the counter `busWords` is taken/],
  ["export default { ...p, counters: ['hits'] };", /its counter `hits` needs an output/],
  ['export default withPorts({ taken: output(Bit) });', /it lacks the port `branch`, which every predictor has/],
  [
    'export default withPorts({ ...PREDICTOR_PORTS, taken: output(uint(2)) });',
    /`taken` is an output of uint\(2\), and must be/,
  ],
  ['export default withPorts({ ...PREDICTOR_PORTS, more: input(Bit) });', /its port `more` is neither/],
  [
    "export default { ...p, hardware: () => component('P', PREDICTOR_PORTS, (io) => io.takn.set(0)) };",
    /undefined.*\(line 5\)/,
  ],
  [
    "export default { ...p, hardware: () => component('P', PREDICTOR_PORTS, (io) => io.taken.set(2)) };",
    /:5:\d+: .*cannot hold 2/,
  ],
])('a bad module is refused by name: %s', async (text, message) => {
  const file = scratch({ 'bad.mjs': PRELUDE + text })('bad.mjs');
  const error = await emit('verilog', { machine: file }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UserError);
  expect(error.message).toMatch(message);
  expect(error.message).toContain('bad.mjs');
});
