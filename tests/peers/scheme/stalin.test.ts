/** Gabriel's programs and six larger ones print what they print under Chez Scheme. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CapturedStreams, run } from '../../../host/index.ts';
import { build } from '../../../host/program/compile-source.ts';
import type { CompilerOptions } from '../../../host/options/table.ts';
import {
  CONTROL_SPACING,
  kindOf,
  MOST_INSTRUCTIONS,
  OUTSIDE_NAMES,
  outsideProgram,
} from '../../../host/studies/outside.ts';
import { PLAIN_SOFTWARE } from '../../../host/studies/levels.ts';
import { installedText } from '../../../host/studies/stalin.ts';
import { outputOf } from '../../host/scheme/run-scheme.ts';
import { runUnderQemu, scratchFile, scratchFolder, toolOutput } from '../tools.ts';
import { BENCHMARKS, programOf } from './stalin-programs.ts';

/** A sixteenth of the default stack cache, and little more heap than dynamic needs. */
const CRAMPED = { stackCache: 512, heap: 3 << 20 };

function workingFolder(name: string) {
  const folder = scratchFolder();
  const { input } = BENCHMARKS[name];
  if (input) writeFileSync(join(folder, input), installedText(input), 'latin1');
  return folder;
}

function underChez(name: string, text: string) {
  const output = toolOutput('chezscheme', ['--script', scratchFile('a.scm', text)], { cwd: workingFolder(name) });
  expect(output).not.toBe('');
  return output;
}

async function underQemu(name: string, text: string, options?: CompilerOptions) {
  const { elf, warnings } = await build({ file: `${name}.sc`, text }, { ...options, checks: 'software' });
  const { status, stdout, stderr } = runUnderQemu(elf, [], { cwd: workingFolder(name) });
  expect([warnings, stderr, status]).toEqual([[], '', 0]);
  return stdout.toString();
}

describe.each(Object.keys(BENCHMARKS))('%s', (name) => {
  const { shorter } = BENCHMARKS[name];

  test('with software checks, under qemu-ppc', async () => {
    const text = programOf(name);
    expect(await underQemu(name, text)).toBe(underChez(name, text));
  });

  test('with hardware checks, on the model', async () => {
    const [text, folder, before] = [programOf(name, shorter), workingFolder(name), process.cwd()];
    process.chdir(folder);
    onTestFinished(() => process.chdir(before));
    expect(await outputOf(text, { checkTro: false, allowWrite: [folder] })).toBe(underChez(name, text));
  });
});

test.for(['boyer', 'ctak', 'nboyer', 'dynamic', 'graphs', 'nucleic2'])('%s, cramped', async (name) => {
  const text = programOf(name, BENCHMARKS[name].shorter);
  expect(await underQemu(name, text, CRAMPED)).toBe(underChez(name, text));
});

test('ctak on the hardware', async () => {
  const text = programOf('ctak', '(write (ctak 12 8 4))');
  expect(await outputOf(text, { engine: 'lockstep' })).toBe(underChez('ctak', text));
});

test.for(OUTSIDE_NAMES)('%s, as the studies run it, prints what Chez prints and keeps to their rules', async (name) => {
  const { file, text, input = '' } = outsideProgram(name);
  const streams = new CapturedStreams(Buffer.from(input));
  const { statistics } = await run({ file, text }, { ...PLAIN_SOFTWARE, engine: 'isa', streams });
  const script = scratchFile('a.scm', `(define (measured value) value) ${text}`);
  expect(streams.stdout.toString()).toBe(toolOutput('chezscheme', ['--script', script], { input }));

  const { measured, instructions, entries, traps } = statistics;
  expect(measured).toBe('region');
  expect(instructions <= MOST_INSTRUCTIONS).toBe(!['puzzle', 'dynamic'].includes(name));
  const spacing = instructions / (entries.capture + traps.underflow);
  expect(kindOf(name)).toBe(spacing <= CONTROL_SPACING ? 'control-heavy' : 'ordinary');
});
