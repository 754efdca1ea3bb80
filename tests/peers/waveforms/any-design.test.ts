import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { TestBench } from '../../../emulator/simulator/index.ts';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, component, elaborate, input, instance } from '../../../hdl/language/index.ts';
import { scratch } from '../../host/scratch.ts';
import { toolOutput } from '../tools.ts';
import { view } from './view.ts';

const lamp = component('Lamp', {}, () => {
  hdl.stateMachine('colour', { red: (goTo) => goTo('green'), green: (goTo) => goTo('amber'), amber: () => {} });
});

const netlist = elaborate(
  component('Crossing', { buttons: [input(Bit), input(Bit, 1)] }, () => {
    // Its enumeration has the name of the lamp's, and other members.
    const Side = hdl.enumeration('Lamp.colour', ['north', 'east']);
    const side = hdl.register('side', Side);
    side.set('east');
    instance('lamp', lamp);
    hdl
      .enumeration('Light', ['off', 'dim', 'bright'])
      .unpack(hdl.cat(side, Bit.of(0)))
      .named('light');
  }),
);

function traced(file: string): void {
  const bench = new TestBench(netlist);
  const trace = bench.trace(file, { gtkw: true });
  bench.step(4);
  trace.close();
}

test('a trace that is named .fst is FST, with the changes of the VCD', () => {
  const path = scratch();
  for (const name of ['run.fst', 'run.vcd']) traced(path(name));
  expect(readdirSync(path()).sort()).toEqual(['run.filters', 'run.fst', 'run.gtkw', 'run.vcd']);
  // The converter has its own codes, and its own order within an instant.
  const changes = (vcd: string) =>
    vcd.split(/^#/m).map((instant) => [/^\d*/.exec(instant)![0], instant.match(/(?<=^b0*)1[01]*/gm)?.sort()]);
  expect(changes(toolOutput('fst2vcd', [path('run.fst')]))).toEqual(changes(readFileSync(path('run.vcd'), 'utf8')));
});

test('GTKWave shows the signals of any design, and its enumerations by name', () => {
  const path = scratch();
  traced(path('run.fst'));
  const { values } = view(path('run.gtkw'), ['side', 'light', 'buttons.1'], [1, 11]);
  expect(values).toEqual(['side: north', 'light: off', 'buttons.1: 1', 'side: east', 'light: bright', 'buttons.1: 1']);
});
