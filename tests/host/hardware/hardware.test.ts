import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cached, type Recipe } from '../../../emulator/tools/cache.ts';
import { FAMILIES } from '../../../host/hardware/families.ts';
import { deepestPath } from '../../../host/hardware/mapped-module.ts';
import { emit, formatSynthesis, run, synth, type Synthesis, type SynthesisRow } from '../../../host/index.ts';
import { printer } from '../run/executables.ts';
import { scratch } from '../scratch.ts';

function withPath(folder: string): void {
  vi.stubEnv('PATH', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test('the options choose the units, and the top has a plain bus', async () => {
  const modules = ({ text }: { text: string }) => [...text.matchAll(/^module (\w+)/gm)].map(([, name]) => name);
  const design = await emit('verilog', { tro: 'software' });
  expect(modules(design)).toEqual(expect.arrayContaining(['StackLimitUnit', 'UnderflowUnit', 'Sequencer', 'Chip']));
  expect(modules(design)).not.toContain('TroUnit');
  expect(design.ports).toContainEqual(expect.objectContaining({ name: 'busRequest_address', width: 32 }));
});

test('in FIRRTL the register file is a vector, and --vectors leaves no other kind of memory', async () => {
  const options = { checks: 'software', stackCache: 256, icache: 512, dcache: 512 } as const;
  const usual = (await emit('firrtl', options)).text;
  expect(usual).toMatch(/ reg(reset)? r : UInt<32>\[32\]/);
  expect(usual).toMatch(/^ +mem words /m);
  expect((await emit('firrtl', { ...options, vectors: true })).text).not.toMatch(/^ +mem /m);
});

test('bad options are refused', async () => {
  await expect(emit('verilg' as never)).rejects.toThrow('did you mean `verilog`?');
  await expect(emit('verilog', { vectors: true })).rejects.toThrow('--vectors is for FIRRTL');
  await expect(emit('verilog', { memory: 5000 })).rejects.toThrow('--memory is `5000`');
  await expect(synth({ family: 'ice' as never })).rejects.toThrow('it must be ice40 or ecp5');
});

test('a missing tool names its package, and one that fails is quoted', async () => {
  const path = scratch();
  const install = (tool: string, script: string) => writeFileSync(path(tool), `#!/bin/sh\n${script}`, { mode: 0o755 });
  const options = { checks: 'software', cache: path('cache') } as const;
  withPath(path());
  const simulation = run({ file: 'a.out', bytes: printer('') }, { engine: 'verilator' });
  await expect(simulation).rejects.toThrow('verilator is not on the PATH; install the Debian package verilator');
  await expect(synth(options)).rejects.toThrow('install the Debian package yosys');
  install('yosys', '[ $1 = --version ] && exit; echo out of memory; exit 9');
  await expect(synth(options)).rejects.toThrow('install the Debian package nextpnr-ice40');
  await expect(synth({ ...options, timing: 'depth' })).rejects.toThrow('yosys failed with status 9:\n  out of memory');
  expect(readdirSync(path('cache'))).toEqual([]);
});

test('an entry of the cache is made again only if its files or key differ, or it is damaged', async () => {
  const path = scratch({ file: '' });
  const make = async (folder: string) => writeFileSync(join(folder, 'out'), readFileSync(join(folder, 'in')));
  const fetch = (changes: Partial<Recipe> = {}, cache = path('cache')) =>
    cached({ kind: 'copy', files: { in: 'text' }, key: 1, products: ['out'], make, ...changes }, cache);
  const { folder } = await fetch();
  expect((await fetch()).reused).toBe(true);
  expect((await fetch({ key: 2 })).reused).toBe(false);
  expect((await fetch({ files: { in: 'other' } })).reused).toBe(false);
  writeFileSync(join(folder, 'out'), 'te');
  expect((await fetch()).reused).toBe(false);
  expect(readFileSync(join(folder, 'out'), 'utf8')).toBe('text');
  await expect(fetch({}, path('file'))).rejects.toThrow('it is a file, and a folder is needed');
});

test('depth counts LUTs and not carries, stops at a flip-flop, and can be taken through one net', () => {
  const cell = (type: string, inputs: number[], output: number) => ({
    type,
    port_directions: { I: 'input', O: 'output' },
    connections: { I: inputs, O: [output] },
  });
  const cells = [
    ...[cell('SB_LUT4', [1], 2), cell('SB_CARRY', [2], 3), cell('SB_LUT4', [3], 4), cell('SB_LUT4', [7], 8)],
    ...[cell('SB_LUT4', [8, 4], 5), cell('SB_DFFE', [5], 7)],
  ];
  const module = { cells: { ...cells } as never, netnames: {} };
  expect(deepestPath(module, FAMILIES.ice40)).toEqual({ levels: 3, nets: [1, 2, 3, 4, 5] });
  expect(deepestPath(module, FAMILIES.ice40, 8)).toEqual({ levels: 2, nets: [7, 8, 5] });
});

test('the table never lets a logic depth pass for a clock rate', () => {
  const row = (title: string, luts: number, trapDepth: number | null, megahertz: number | null) =>
    ({
      title,
      luts,
      flipFlops: 900,
      ramBlocks: 20,
      multipliers: 0,
      logicDepth: 21,
      trapDepth,
      megahertz,
    }) as SynthesisRow;
  const rows = [row('bare core', 5000, null, 25), row('+ sequencer', 8000, 14, null)];
  expect(formatSynthesis({ family: 'ice40', timing: 'clock', seed: 1, rows } as unknown as Synthesis)).toBe(`\
ice40         LUTs  over bare  flip-flops  RAM blocks  logic depth  via trap     MHz
bare core    5,000                    900          20           21              25.0
+ sequencer  8,000     +60.0%         900          20           21        14  no fit

Logic depth is the most LUTs between two registers. It is not a clock rate.
MHz is from nextpnr for an iCE40 HX8K, with seed 1.
A chip that does not fit an iCE40 HX8K (7,680 cells, 32 RAM blocks) has no clock rate; try --family ecp5, or --core lean and a smaller --icache, --dcache and --stack-cache.
`);
});
