import { describe, expect, onTestFinished, test, vi } from 'vitest';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, component, elaborate, input, output, uint } from '../../../hdl/language/index.ts';
import { measureChip, synthDesign } from '../../../host/hardware/measure.ts';
import { hardwareOf } from '../../../host/hardware/options.ts';
import { start } from '../../host/cli/flophouse.ts';
import { PINNED_TOOLS, scratchFolder } from '../tools.ts';

/** The parity of 16 bits takes five LUTs in two levels, and 256 words of 16 bits fill one of an iCE40's RAM blocks. */
function known(depth: number): hdl.Netlist {
  const address = input(uint(hdl.widthFor(depth)));
  const ports = { data: input(uint(16)), at: address, odd: output(Bit), word: output(uint(16)) };
  return elaborate(
    component('Known', ports, (io) => {
      const held = hdl.register('held', uint(16));
      const parity = hdl.register('parity', Bit);
      held.set(io.data);
      parity.set(held.xorReduce());
      io.odd.set(parity);
      const contents = Array.from({ length: depth }, (_, i) => (i * i * i * 40_503 + (i >> 3) * 977) % 65_521);
      io.word.set(depth > 2 ? hdl.rom('table', uint(16), contents).readSync('read', io.at) : 0);
    }),
  );
}

/** Hides Debian's tools for the rest of a test. */
function withYowaspAlone(): void {
  vi.stubEnv('PATH', PINNED_TOOLS);
  onTestFinished(() => void vi.unstubAllEnvs());
}

test.each(['ice40', 'ecp5'] as const)(
  '%s: a design of known size is counted without its pins, is routed, and is then kept',
  async (family) => {
    const progress: string[] = [];
    const options = { family, cache: scratchFolder(), onProgress: (message: string) => progress.push(message) };
    const first = await synthDesign(known(2), options);
    expect(first).toMatchObject({ luts: 5, flipFlops: 17, ramBlocks: 0, logicDepth: 2 });
    expect(first.megahertz).toBeGreaterThan(100);
    expect(first.criticalPath).toContain('held');
    expect(await synthDesign(known(2), options)).toEqual(first);
    expect(progress).toEqual(['synthesising `Known`', 'placing and routing `Known` with seed 1']);
    const placed = await synthDesign(known(2), { ...options, timing: 'placed' });
    expect(Math.abs(Math.log2(placed.megahertz! / first.megahertz!))).toBeLessThan(1);
    expect(progress.slice(2)).toEqual(['placing `Known` with seed 1']);
  },
);

describe.each(["Debian's", "YoWASP's"])('with %s Yosys', (whose) => {
  test.each(['ice40', 'ecp5'] as const)('%s: RAM blocks are counted, and depth alone has no clock', async (family) => {
    if (whose === "YoWASP's") withYowaspAlone();
    const measured = await synthDesign(known(1024), { family, timing: 'depth', cache: scratchFolder() });
    expect(measured).toMatchObject({ ramBlocks: family === 'ice40' ? 4 : 1, megahertz: null });
  });
});

test('flophouse synth gives the bare core, whose memories are RAM blocks', async () => {
  const words = '--checks software --stack-cache 2K --icache 2K --dcache 2K --icache-ways 1 --dcache-ways 1';
  const { status, stdout } = await start(`synth ${words} --timing depth --format json`.split(' ')).ended;
  expect(status).toBe(0);
  const { rows } = JSON.parse(stdout);
  // Each 2K takes 4 blocks, and 2 hold each set of tags and each of the register file's three read ports.
  expect(rows).toMatchObject([{ title: 'bare core', ramBlocks: 3 * 4 + 5 * 2, megahertz: null }]);
  expect(rows[0].luts).toBeLessThan(7680);
});

test("YoWASP's Yosys maps a chip with every check, and the paths through its trap signal are found", async () => {
  withYowaspAlone();
  const caches = { stackCache: 2048, icache: 2048, dcache: 2048, icacheWays: 1, dcacheWays: 1 };
  const hardware = await hardwareOf({ ...caches, handlers: 'software', core: 'lean' });
  const { trapDepth, logicDepth } = await measureChip(
    hardware,
    { family: 'ice40', timing: 'depth', seed: 1 },
    'it',
    {},
  );
  expect(trapDepth).toBeGreaterThan(2);
  expect(trapDepth).toBeLessThanOrEqual(logicDepth);
});
