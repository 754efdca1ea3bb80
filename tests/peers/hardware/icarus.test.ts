import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import type { Image } from '../../../emulator/engines/engine.ts';
import { RtlEngine } from '../../../emulator/engines/rtl.ts';
import { TRAP_CAUSES } from '../../../hdl/processor/architecture/traps.ts';
import { MEMORIES, SIGNALS } from '../../../hdl/processor/system/signals.ts';
import { build, emit } from '../../../host/index.ts';
import { layOutProgram } from '../../../host/program/image.ts';
import { configure, systemParameters } from '../../../host/options/config.ts';
import { executableProgram } from '../../../host/program/program.ts';
import { toolOutput } from '../tools.ts';
import { folderWith } from '../verilog/harness.ts';

const beside = (name: string) => fileURLToPath(new URL(name, import.meta.url));

function loading({ segments }: Image): string {
  const lines = segments.flatMap(({ address, bytes }) => {
    const padded = Buffer.concat([Buffer.alloc(address % 4), bytes, Buffer.alloc(3)]);
    const words = Array.from({ length: padded.length >> 2 }, (_, i) => padded.readUInt32BE(4 * i));
    return words.flatMap((word, i) => (word ? `words[index(${(address & ~3) + 4 * i})] = 32'd${word};` : []));
  });
  return lines.join('\n');
}

test.each([
  { handlers: 'microcode', causes: TRAP_CAUSES },
  // Without the sequencer, capture and throw are calls.
  { handlers: 'software', causes: TRAP_CAUSES.filter((cause) => cause !== 'capture' && cause !== 'throw') },
] as const)('under Icarus each trap and the exit fall in our cycle, with $handlers', async ({ handlers, causes }) => {
  const options = { handlers, stackCache: 256 };
  const machine = { ...options, icache: 512, dcache: 256, missPenalty: 3 };
  const { elf } = await build({ file: beside('every-trap.scm') }, options);
  const { image, memoryBytes } = layOutProgram(executableProgram('every-trap', elf), 0, []);

  const ours = new RtlEngine(systemParameters(configure(machine), memoryBytes), image);
  const traps: [cycle: number, cause: number][] = [];
  ours.bench.record([SIGNALS.trap.cause], ([cause], cycle) => traps.push([cycle, cause]), SIGNALS.trap.valid);
  expect(ours.run(100_000)?.reason).toBe('system-call');
  expect(new Set(traps.map(([, cause]) => TRAP_CAUSES[cause]))).toEqual(new Set(causes));

  const design = await emit('verilog', { ...machine, memory: memoryBytes });
  const { instances, name } = design.places.get(MEMORIES.registers.replace('chip.', ''))!;
  const cwd = folderWith({
    'chip.v': design.text,
    'image.v': loading(image),
    'system.v': readFileSync(beside('system.v'), 'utf8'),
  });
  const parameters = { MISS_PENALTY: machine.missPenalty, ENTRY: image.entry, STACK_POINTER: image.stackPointer };
  const flags = Object.entries(parameters).map(([parameter, value]) => `-PSystem.${parameter}=${value}`);
  const registers = `-DREGISTERS=${[...instances, name].join('.')}`;
  toolOutput('iverilog', ['-g2005', ...flags, registers, '-o', 'system.vvp', 'chip.v', 'system.v'], { cwd });
  expect(toolOutput('vvp', ['-n', 'system.vvp'], { cwd }).trimEnd().split('\n')).toEqual([
    ...traps.map(([cycle, cause]) => `cycle ${cycle}: trap ${cause}`),
    `cycle ${ours.time}: stop with r3 = 100`,
  ]);
});
