/** Runs `every-trap.scm` on our simulator, and under Icarus on any Verilog that claims to be the same chip. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import type { Image } from '../../../emulator/engines/engine.ts';
import { RtlEngine } from '../../../emulator/engines/rtl.ts';
import { TRAP_CAUSES, type TrapCause } from '../../../hdl/processor/architecture/traps.ts';
import { SIGNALS } from '../../../hdl/processor/system/signals.ts';
import { build, type CompilerOptions, type Settings } from '../../../host/index.ts';
import { configure, systemParameters } from '../../../host/options/config.ts';
import { layOutProgram } from '../../../host/program/image.ts';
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

export interface EveryTrap {
  readonly memoryBytes: number;
  readonly causes: ReadonlySet<TrapCause>;
  /** Expects each trap and the exit in our cycle. `flags` are for Icarus. */
  expectOf(chip: string, flags: readonly string[]): void;
}

export async function everyTrap(compiler: CompilerOptions, machine: Settings): Promise<EveryTrap> {
  const { elf } = await build({ file: beside('every-trap.scm') }, compiler);
  const { image, memoryBytes } = layOutProgram(executableProgram('every-trap', elf), 0, []);
  const config = configure({ ...compiler, ...machine });
  const ours = new RtlEngine(systemParameters(config, memoryBytes), image);
  const traps: [cycle: number, cause: number][] = [];
  ours.bench.record([SIGNALS.trap.cause], ([cause], cycle) => traps.push([cycle, cause]), SIGNALS.trap.valid);
  expect(ours.run(100_000)?.reason).toBe('system-call');

  function expectOf(chip: string, flags: readonly string[]): void {
    const system = readFileSync(beside('system.v'), 'utf8');
    const cwd = folderWith({ 'chip.v': chip, 'image.v': loading(image), 'system.v': system });
    const parameters = { MISS_PENALTY: config.missPenalty, ENTRY: image.entry, STACK_POINTER: image.stackPointer };
    const given = Object.entries(parameters).map(([parameter, value]) => `-PSystem.${parameter}=${value}`);
    toolOutput('iverilog', [...flags, ...given, '-s', 'System', '-o', 'system.vvp', 'chip.v', 'system.v'], { cwd });
    expect(toolOutput('vvp', ['-n', 'system.vvp'], { cwd }).trimEnd().split('\n')).toEqual([
      ...traps.map(([cycle, cause]) => `cycle ${cycle}: trap ${cause}`),
      `cycle ${ours.time}: stop with r3 = 100`,
    ]);
  }
  return { memoryBytes, causes: new Set(traps.map(([, cause]) => TRAP_CAUSES[cause])), expectOf };
}
