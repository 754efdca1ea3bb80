import { basename } from 'node:path';
import { expect, test } from 'vitest';
import * as hdl from '../../../hdl/language/index.ts';
import {
  Bit,
  component,
  elaborate,
  emitVerilog,
  input,
  output,
  uint,
  verilatorConfig,
} from '../../../hdl/language/index.ts';
import { RESERVED } from '../../../hdl/language/emit/verilog/reserved.ts';
import { randomDesign } from '../../emulator/simulator/random-design.ts';
import { awkwardDesigns } from '../../hdl/language/emit/awkward-designs.ts';
import { referenceRun } from '../../hdl/language/emit/reference-run.ts';
import { runTool, toolOutput, VERILATORS } from '../tools.ts';
import {
  expectOurValues,
  folderWith,
  harnessText,
  STANDARDS,
  underIcarus,
  underVerilator,
  verilate,
} from './harness.ts';

const SEEDS = Number(process.env.RANDOM_DESIGNS ?? 24);

const keywords = component('Keywords', Object.fromEntries([...RESERVED].map((word) => [word, input(Bit)])), () => {});
const netlists = [
  elaborate(keywords),
  ...awkwardDesigns(),
  ...Array.from({ length: SEEDS }, (_, seed) => randomDesign(seed)),
];
const trials = netlists.map((netlist, seed) => ({
  design: emitVerilog(netlist),
  run: referenceRun(netlist, seed, 40),
}));

test.each(VERILATORS)('%s has no warning for any design', (verilator) => {
  for (const { design } of trials) {
    const cwd = folderWith({ 'design.v': design.text });
    expect(runTool(verilator, ['--lint-only', '-Wall', 'design.v'], { cwd })).toMatchObject({
      status: 0,
      stderr: '',
    });
  }
});

test.each([
  ...STANDARDS.map((standard) => [`Icarus ${standard}`, (text: string) => underIcarus(text, [standard])] as const),
  ['Verilator', underVerilator] as const,
])('%s gives our value of every signal in every cycle, from power-on and after a reset', (_, build) => {
  const simulate = build(harnessText(trials));
  for (const args of [[], ['+reset']]) expectOurValues(simulate(...args), trials);
});

test.each(STANDARDS)('under Icarus %s, logic settles even if nothing that it reads ever changes', (standard) => {
  const ports = { mode: input(uint(2)), ready: output(Bit, 0), chosen: output(Bit, 0) };
  const gate = component('Gate', ports, (io) => {
    hdl.stateMachine('state', { idle: () => io.ready.set(1), busy: (goTo) => goTo('idle') });
    hdl.switchOn(io.mode).case(0, () => io.chosen.set(1));
  });
  const bench = `module Harness (input wire clock);
    reg [1:0] mode = 0;
    wire ready, chosen;
    Gate gate (.clock(clock), .reset(1'b0), .mode(mode), .ready(ready), .chosen(chosen));
    initial begin #4 $display("%b %b", ready, chosen); $finish; end
  endmodule\n`;
  expect(underIcarus(emitVerilog(elaborate(gate)).text + bench, [standard])()).toBe('1 1\n');
});

test('a failed assertion stops the simulation with its message as it was written', () => {
  const message = '100% "sure"\n`endif */ \\ %m é';
  const netlist = elaborate(
    component('Checked', {}, () => {
      const count = hdl.register('count', uint(4));
      count.set(count.add(1));
      hdl.assert(count.lt(3), message);
    }),
  );
  const top = "module Top; reg clock = 0; Checked dut (clock, 1'b0); initial repeat (20) #1 clock = !clock; endmodule";
  const cwd = folderWith({ 'all.v': emitVerilog(netlist).text + top });
  toolOutput('iverilog', ['-o', 'all.vvp', 'all.v'], { cwd });
  const { status, stdout } = runTool('vvp', ['-n', 'all.vvp'], { cwd });
  expect(status).toBe(1);
  // The edge that ends cycle 3 is the fourth.
  expect(String(stdout)).toContain(
    `${basename(netlist.assertions[0].location)}: assertion failed in Top.dut: ${message}\n`,
  );
  expect(String(stdout)).toContain('Time: 7 ');
});

test('a C++ driver reaches the memories and signals of each instance, and ports with awkward names', () => {
  const bank = component('Bank', { at: input(uint(8)), word: output(uint(32)) }, (io) => {
    const table = hdl.memory('table', uint(32), 256);
    table.write(io.at.not(), table.read(io.at).add(1));
    io.word.set(table.readSync('held', io.at));
  });
  const top = component('Banks', { name: input(uint(8)), eval: output(uint(32)) }, (io) => {
    const [left, right] = ['left', 'right'].map((name) => hdl.instance(name, bank, { at: io.name }));
    io.eval.set(left.word.sub(right.word));
  });
  const design = emitVerilog(elaborate(top));
  const [at, difference] = design.ports.map(({ name }) => `top.${name}`);
  const words = (path: string): string => {
    const { instances, name } = design.places.get(path)!;
    const scope = ['TOP', design.top, ...instances].join('.');
    return `static_cast<uint32_t*>(context.scopeFind("${scope}")->varFind("${name}")->datap())`;
  };
  const simulate = verilate({
    'access.vlt': verilatorConfig(design, { read: ['right.held'], write: ['left.table', 'right.table'] }),
    'banks.v': design.text,
    'main.cpp': `#include <cstdio>
#include "verilated_syms.h"
#include "Vtop.h"
int main() {
  VerilatedContext context;
  Vtop top(&context);
  top.eval();
  ${words('left.table')}[5] = 1000;
  ${words('right.table')}[5] = 58;
  ${at} = 5;
  top.eval();
  top.clock = 1;
  top.eval();
  printf("%u %u %u", ${difference}, *${words('right.held')}, ${words('left.table')}[250]);
}
`,
  });
  expect(simulate()).toBe('942 58 1001');
});
