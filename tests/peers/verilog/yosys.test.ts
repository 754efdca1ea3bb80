import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, component, elaborate, emitVerilog, input, output, uint, when } from '../../../hdl/language/index.ts';
import { randomDesign } from '../../emulator/simulator/random-design.ts';
import { awkwardDesigns } from '../../hdl/language/emit/awkward-designs.ts';
import { runTool, toolOutput, YOSYSES, type Tool } from '../tools.ts';
import { folderWith } from './harness.ts';

/** A counter in an instance, which asserts that it stays a decimal digit and wraps after `last`. */
function counter(last: number): hdl.Netlist {
  const digit = component('Digit', { enable: input(Bit) }, (io) => {
    const count = hdl.register('count', uint(4));
    when(io.enable, () => count.set(hdl.mux(count.eq(last), 0, count.add(1))));
    hdl.assert(count.le(9), 'a digit');
    when(count.msb(), () => hdl.assert(count.ge(8), 'true only under its condition'));
  });
  return elaborate(component('Top', { go: input(Bit) }, (io) => void hdl.instance('digit', digit, { enable: io.go })));
}

function prove(yosys: Tool, netlist: hdl.Netlist): string {
  const cwd = folderWith({ 'design.v': emitVerilog(netlist).text });
  const script = [
    'read_verilog -formal design.v; prep -flatten -top Top; async2sync; chformal -cover -remove',
    'sat -prove-asserts -set-assumes -tempinduct -maxsteps 20',
  ];
  return toolOutput(yosys, ['-p', script.join('; ')], { cwd });
}

test.each(YOSYSES)('%s proves a true assertion by induction, and refutes a false one', (yosys) => {
  expect(prove(yosys, counter(9))).toContain('Induction step proven: SUCCESS!');
  expect(prove(yosys, counter(10))).toContain('model found for base case: FAIL!');
});

test.each(YOSYSES)('%s takes an assumption as given', (yosys) => {
  const bounded = (most: number) =>
    component('Top', { x: input(uint(4)) }, ({ x }) => {
      hdl.assume(x.le(most), 'the surroundings keep it small');
      hdl.assert(x.le(9), 'a digit');
      hdl.cover(x.eq(3), 'three');
      hdl.print('{}', x);
    });
  expect(prove(yosys, elaborate(bounded(9)))).toContain('Induction step proven: SUCCESS!');
  expect(prove(yosys, elaborate(bounded(10)))).toContain('model found for base case: FAIL!');
});

test('Yosys reads awkward and random designs with no latch, loop, conflict or undriven wire', () => {
  for (const netlist of [...awkwardDesigns(), ...[0, 1, 2, 3].map((seed) => randomDesign(seed))]) {
    const { text, top } = emitVerilog(netlist);
    const script = `read_verilog design.v; hierarchy -check -top ${top}; proc; flatten; check -assert; select -assert-none t:$dlatch`;
    const { status, stderr } = runTool('yosys', ['-q', '-p', script], { cwd: folderWith({ 'design.v': text }) });
    expect(status, stderr).toBe(0);
  }
});

const Entry = hdl.struct('Entry', { tag: uint(4), word: uint(12) });

test.each([
  { family: 'ice40', block: 'SB_RAM40_4K', transparent: false, depth: 256 },
  { family: 'ice40', block: 'SB_RAM40_4K', transparent: true, depth: 200 },
  { family: 'ecp5', block: 'DP16KD', transparent: true, depth: 1024 },
])('a masked memory of $depth structs is one $block (transparent: $transparent)', (memory) => {
  const address = input(uint(hdl.widthFor(memory.depth)));
  const ports = {
    from: address,
    to: address,
    data: input(Entry),
    lanes: input(uint(2)),
    read: input(Bit),
    write: input(Bit),
    entry: output(Entry),
  };
  const top = component('Top', ports, (io) => {
    const ram = hdl.memory('ram', Entry, memory.depth, [{ tag: 1 }]);
    when(io.write, () => ram.write(io.to, io.data, io.lanes));
    io.entry.set(ram.readSync('held', io.from, { enable: io.read, transparent: memory.transparent }));
  });
  const cwd = folderWith({ 'design.v': emitVerilog(elaborate(top)).text });
  toolOutput('yosys', ['-q', '-p', `read_verilog design.v; synth_${memory.family} -top Top; tee -o cells stat`], {
    cwd,
  });
  const counts = [...readFileSync(join(cwd, 'cells'), 'utf8').matchAll(/^ +([A-Z]\w+) +(\d+)$/gm)];
  const count = (pattern: RegExp) => counts.reduce((sum, [, cell, n]) => sum + (pattern.test(cell) ? Number(n) : 0), 0);
  expect(count(new RegExp(memory.block))).toBe(1);
  expect(count(/FF/)).toBeLessThan(100);
});
