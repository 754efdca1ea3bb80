import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { emit } from '../../../host/index.ts';
import { toolOutput } from '../tools.ts';
import { folderWith } from '../verilog/harness.ts';

test("the manual's cocotb bench passes on the chip", async () => {
  const manual = readFileSync(new URL('../../../docs/hardware.md', import.meta.url), 'utf8');
  const [, bench] = /```python\n([^]*?)```/.exec(manual)!;
  const cwd = folderWith({ 'bench.py': bench, 'chip.v': (await emit('verilog')).text });
  const python = toolOutput('cocotb-config', ['--python-bin']).trim();
  expect(execFileSync(python, ['bench.py'], { cwd, encoding: 'utf8' })).toContain('TESTS=1 PASS=1 FAIL=0');
});
