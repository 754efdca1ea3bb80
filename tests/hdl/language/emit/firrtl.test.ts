import { expect, test } from 'vitest';
import * as hdl from '../../../../hdl/language/index.ts';
import { emitFirrtl, type FirrtlOptions, type Netlist } from '../../../../hdl/language/index.ts';
import { randomDesign } from '../../../emulator/simulator/random-design.ts';
import { awkwardDesigns } from './awkward-designs.ts';
import { FirrtlMachine } from './firrtl-machine.ts';
import { readCircuit } from './firrtl-reader.ts';
import { referenceRun } from './reference-run.ts';

const SEEDS = Number(process.env.RANDOM_DESIGNS ?? 4);

function afterReset(text: string): FirrtlMachine {
  const machine = new FirrtlMachine(readCircuit(text));
  machine.poke('reset', 1n);
  machine.step();
  machine.poke('reset', 0n);
  return machine;
}

function expectOurValues(netlist: Netlist, seed: number, cycles: number, options?: FirrtlOptions): void {
  const { text, ports, places } = emitFirrtl(netlist, options);
  const machine = afterReset(text);
  for (const values of referenceRun(netlist, seed, cycles)) {
    for (const { direction, name, path } of ports) if (direction === 'input') machine.poke(name, values[path]);
    const seen = Object.keys(values).map((path) => {
      const { instances, name } = places.get(path)!;
      return [path, machine.peek([...instances, name].join('.'))];
    });
    expect(Object.fromEntries(seen)).toEqual(values);
    machine.step();
  }
  expect(machine.failures).toEqual([]);
}

test.each(Array.from({ length: SEEDS }, (_, seed) => seed))('random design %i gives our values', (seed) => {
  const netlist = randomDesign(seed);
  if (seed % 2) return expectOurValues(netlist, seed, 10);
  const cleared = { ...netlist, memories: netlist.memories.map((memory) => ({ ...memory, contents: [] })) };
  expectOurValues(cleared, seed, 10, { vectorDepth: 0 });
});

test('awkward designs give our values, with their memories in either form', () => {
  const [names, chains, collisions] = awkwardDesigns();
  expectOurValues(names, 1, 20);
  expectOurValues(chains, 1, 4);
  for (const vectorDepth of [0, Infinity]) expectOurValues(collisions, 1, 100, { vectorDepth });
});

test('small memories, ROMs and memories with contents are vectors, and an option makes all so', () => {
  const design = hdl.component('Memories', { at: hdl.input(hdl.uint(6)) }, ({ at }) => {
    hdl.rom('constants', hdl.Bit, Array(64).fill(0));
    hdl.memory('small', hdl.Bit, 32).write(at, 1);
    hdl.memory('loaded', hdl.Bit, 64, [1]).write(at, 1);
    hdl.memory('large', hdl.Bit, 64).write(at, 1);
  });
  const declarations = (options?: FirrtlOptions) =>
    emitFirrtl(hdl.elaborate(design), options).text.match(/\b(wire|regreset|mem) [a-z]+/g);
  expect(declarations()).toEqual(['wire constants', 'regreset small', 'regreset loaded', 'mem large']);
  expect(declarations({ vectorDepth: Infinity })).toContain('regreset large');
});

test('an assertion fails in the cycles where ours does, with its message intact', () => {
  const design = hdl.component('Checked', { x: hdl.input(hdl.uint(2)) }, ({ x }) => {
    hdl.when(x.bit(1), () => hdl.assert(x.bit(0), '"2" is 100% wrong'));
  });
  const machine = afterReset(emitFirrtl(hdl.elaborate(design)).text);
  const counts = [0n, 1n, 2n, 3n].map((x) => (machine.poke('x', x), machine.step(), machine.failures.length));
  expect(counts).toEqual([0, 0, 1, 1]);
  expect(machine.failures[0]).toMatch(/firrtl\.test\.ts:\d+:\d+: \\"2\\" is 100%% wrong"$/);
});

test.each([
  ['is read as', 'connect y, add(x, x)'],
  ['used before it is declared', 'connect y, z'],
  ['not connected under all conditions', 'when bits(x, 0, 0) :\n      connect y, x'],
  ['needs a ground sink', 'connect x, y'],
  ['does not allow', 'connect y, bits(x, 2, 1)'],
  ['expected ,', 'connect y x'],
])('the checker itself refuses a circuit: %s', (message, statement) => {
  const ports = 'input x : UInt<2>\n    output y : UInt<2>';
  const text = `FIRRTL version 6.0.0\ncircuit A :\n  public module A :\n    ${ports}\n    ${statement}\n`;
  expect(() => afterReset(text)).toThrow(message);
});
