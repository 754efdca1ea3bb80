/** Runs emitted Verilog under Icarus and Verilator. Building is slow, so many designs share one harness. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import type { EmittedDesign } from '../../../hdl/language/index.ts';
import type { Values } from '../../hdl/language/emit/reference-run.ts';
import { scratchFolder, toolOutput } from '../tools.ts';

export interface Trial {
  readonly design: EmittedDesign;
  /** Every signal in each cycle, inputs included. */
  readonly run: readonly Values[];
}

/** Checks what the harness has printed. */
export function expectOurValues(output: string, trials: readonly Trial[]): void {
  const lines = output.split('\n');
  const expected = trials[0].run.flatMap((_, cycle) =>
    trials.flatMap(({ design, run }) =>
      Object.entries(run[cycle]).map(([path, bits]) => `${cycle} ${design.top}.${path} ${bits.toString(16)}`),
    ),
  );
  const wrong = expected.flatMap((line, i) => (lines[i] === line ? [] : [`${lines[i]}, not ${line}`]));
  expect(wrong.slice(0, 10)).toEqual([]);
}

/** Drives each design's inputs and prints all its signals. With `+reset` it first holds reset for two busy cycles. */
export function harnessText(trials: readonly Trial[]): string {
  const cycles = trials[0].run.length;
  const parts = trials.map(({ design, run }, k) => {
    const inputs = design.ports.filter(({ direction }) => direction === 'input');
    const tables = inputs.map(({ path, width }, i) => {
      const rows = run.map((values, cycle) => `in${k}_${i}[${cycle}] = ${width}'h${values[path].toString(16)};`);
      return `reg [${width - 1}:0] in${k}_${i} [0:${cycles - 1}];\ninitial begin\n${rows.join('\n')}\nend`;
    });
    const connections = inputs.map(({ name }, i) => `, .${name}(in${k}_${i}[reset ? -cycle : cycle])`).join('');
    const displays = Object.keys(run[0]).map((path) => {
      const { instances, name } = design.places.get(path)!;
      return `$display("%0d ${design.top}.${path} %0h", cycle, ${[`dut${k}`, ...instances, name].join('.')});`;
    });
    return { setup: [...tables, `${design.top} dut${k} (.clock(clock), .reset(reset)${connections});`], displays };
  });
  return `${trials.map(({ design }) => design.text).join('')}
/* verilator lint_off PINMISSING */
/* verilator lint_off WIDTH */
module Harness (input wire clock);
integer cycle = 0;
initial if ($test$plusargs("reset")) cycle = -2;
wire reset = cycle < 0;
${parts.flatMap(({ setup }) => setup).join('\n')}
always @(posedge clock) begin
cycle <= cycle + 1;
if (!reset) begin
${parts.flatMap(({ displays }) => displays).join('\n')}
end
if (cycle == ${cycles - 1}) $finish;
end
endmodule
`;
}

export type Simulation = (...args: string[]) => string;

export function folderWith(files: Readonly<Record<string, string>>): string {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return cwd;
}

/** Verilog and SystemVerilog, which differ in what happens at time 0. */
export const STANDARDS = ['-g2005', '-g2012'] as const;

/** firtool's Verilog is SystemVerilog, and these macros clear its memories. */
export const FIRTOOL_UNDER_ICARUS = ['-g2012', '-DRANDOMIZE_MEM_INIT', '-DRANDOM=0', '-DRANDOMIZE_DELAY=0'] as const;

/** The Verilog that firtool makes of some FIRRTL, in the subset that Icarus reads. */
export function withFirtool(firrtl: string, ...flags: string[]): string {
  const subset = '--lowering-options=disallowLocalVariables,disallowPackedArrays,noAlwaysComb';
  return toolOutput('firtool', ['--format=fir', subset, ...flags], { input: firrtl });
}

export function underIcarus(harness: string, flags: readonly string[]): Simulation {
  const top = 'module Top; reg clock = 0; always #1 clock = !clock; Harness harness (clock); endmodule\n';
  const cwd = folderWith({ 'all.v': harness + top });
  toolOutput('iverilog', [...flags, '-o', 'all.vvp', 'all.v'], { cwd });
  return (...args) => toolOutput('vvp', ['-n', 'all.vvp', ...args], { cwd });
}

const TOGGLE_CLOCK = `#include "Vtop.h"
int main(int argc, char** argv) {
  Verilated::commandArgs(argc, argv);
  Vtop top;
  for (top.clock = 0; !Verilated::gotFinish(); top.clock ^= 1) top.eval();
}
`;

export function underVerilator(harness: string): Simulation {
  return verilate({ 'all.v': harness, 'main.cpp': TOGGLE_CLOCK });
}

/** Builds a model called `Vtop`, with Verilator's own optimisations but not the C++ compiler's. */
export function verilate(files: Readonly<Record<string, string>>): Simulation {
  const cwd = folderWith(files);
  const quick = ['OPT_FAST=-O0', 'OPT_GLOBAL=-O0', 'VM_PARALLEL_BUILDS=0'].flatMap((flag) => ['-MAKEFLAGS', flag]);
  const flags = ['--cc', '--exe', '--build', '-j', '2', '-O3', '--prefix', 'Vtop', ...quick];
  toolOutput('verilator', [...flags, ...Object.keys(files)], { cwd });
  return (...args) => execFileSync(join(cwd, 'obj_dir', 'Vtop'), args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
}
