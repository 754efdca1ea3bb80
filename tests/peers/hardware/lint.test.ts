import { expect, test } from 'vitest';
import { emit, type EmitOptions } from '../../../host/index.ts';
import { runTool, VERILATORS } from '../tools.ts';
import { folderWith } from '../verilog/harness.ts';

test.each<EmitOptions>([
  {},
  { checks: 'software' },
  { handlers: 'hardwired' },
  { preset: 'tuned-hardware' },
  { top: 'board', handlers: 'software', stackMemory: 'cache', dcacheWays: 8, missPenalty: 0 },
  { stackMemory: 'cache', stackCache: 256, icache: 4, icacheLine: 4, icacheWays: 1, dcache: 8, dcacheLine: 4 },
])('Verilator has no warning for the processor with %j', async (options) => {
  const cwd = folderWith({ 'processor.v': (await emit('verilog', options)).text });
  for (const verilator of VERILATORS) {
    const { status, stderr } = runTool(verilator, ['--lint-only', '-Wall', 'processor.v'], { cwd });
    expect({ verilator, status, stderr }).toEqual({ verilator, status: 0, stderr: '' });
  }
});
