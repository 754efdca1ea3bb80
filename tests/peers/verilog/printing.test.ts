import { expect, test } from 'vitest';
import * as hdl from '../../../hdl/language/index.ts';
import { component, elaborate, emitFirrtl, emitVerilog, uint, when } from '../../../hdl/language/index.ts';
import { runTool, toolOutput, VERILATORS } from '../tools.ts';
import { folderWith, STANDARDS } from './harness.ts';

const Phase = hdl.enumeration('Phase', ['new', '100% "full"', 'old']);

const netlist = elaborate(
  component('Talker', {}, () => {
    const count = hdl.register('count', uint(9));
    count.set(count.add(1));
    hdl.print('{} {} {:x} {:b}', count, count.neg().asSigned(), count, count.low(2));
    when(count.eq(1), () =>
      hdl.print(
        '%d "\\" `x {{{{SimulationTime}}}} é\t{}',
        hdl.select(count, [Phase.of('new')], Phase.of('100% "full"')),
      ),
    );
    hdl.cover(count.eq(2), 'é {{ "%');
    hdl.assume(count.lt(2), 'it stays {{small}}');
  }),
);

/** One cycle of reset, and three more. */
const TOP = `module Top;
  reg clock = 0, reset = 1;
  Talker dut (clock, reset);
  initial begin #2 reset = 0; end
  initial repeat (8) #1 clock = !clock;
endmodule`;

const lines = (phase: string): string =>
  `0 0 000 00\n1 -1 001 01\n%d "\\" \`x {{SimulationTime}} é\t${phase}\n2 -2 002 10\n`;

function simulate(verilog: string, flags: readonly string[]) {
  const cwd = folderWith({ 'all.v': verilog + TOP });
  toolOutput('iverilog', [...flags, '-o', 'all.vvp', 'all.v'], { cwd });
  return runTool('vvp', ['-n', 'all.vvp'], { cwd });
}

test.each(STANDARDS)(
  'under Icarus %s the lines come in order, and then a broken assumption ends the run',
  (standard) => {
    const { status, stdout } = simulate(emitVerilog(netlist).text, [standard]);
    const [printed, failure] = String(stdout).split('FATAL');
    expect([status, printed]).toEqual([1, lines('100% "full"')]);
    expect(failure).toMatch(/: printing\.test\.ts:\d+:\d+: assumption failed in Top\.dut: it stays \{\{small\}\}\n/);
  },
);

test.each(VERILATORS)('%s has no warning for them', (verilator) => {
  const cwd = folderWith({ 'talker.v': emitVerilog(netlist).text });
  expect(runTool(verilator, ['--lint-only', '-Wall', 'talker.v'], { cwd })).toMatchObject({ status: 0, stderr: '' });
});

test("firtool's Verilog prints the same, with a member's code in place of its name", () => {
  // With `disallowLocalVariables`, which other designs need for Icarus, firtool loses the sign of what it prints.
  const verilog = toolOutput('firtool', ['--format=fir', '--disable-all-randomization'], {
    input: emitFirrtl(netlist).text,
  });
  expect(verilog).toMatch(/\bcover\(/);
  const { stdout, stderr } = simulate(verilog, ['-g2012']);
  expect(stderr).toBe(lines('1'));
  expect(String(stdout)).toContain('it stays {{small}}');
});
