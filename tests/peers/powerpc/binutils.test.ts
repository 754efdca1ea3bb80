import { join } from 'node:path';
import { expect, test } from 'vitest';
import { isFloatingPoint } from '../../../hdl/processor/architecture/decoding.ts';
import { disassemble } from '../../../hdl/processor/architecture/disassemble.ts';
import { OPCODES } from '../../../hdl/processor/architecture/encoding.ts';
import { assemble } from '../../../host/assembler/assemble.ts';
import { op } from '../../../host/assembler/mnemonics.ts';
import { label, space, word, type Instruction } from '../../../host/assembler/program.ts';
import { writeElf } from '../../../host/elf/write.ts';
import { sampleInstructions } from '../../emulator/programs/random-words.ts';
import { runTool, scratchFile, scratchFolder, toolOutput } from '../tools.ts';

const ORIGIN = 0x10000;

function objdump(file: string): { word: number; text: string }[] {
  const output = toolOutput('powerpc-linux-gnu-objdump', ['-dz', '-M', 'raw,ppc', file]);
  return [...output.matchAll(/^ *\w+:\t([0-9a-f ]+)\t(.*?)(?: <.*>)?$/gm)].map(([, bytes, text]) => ({
    word: parseInt(bytes.replaceAll(' ', ''), 16),
    text,
  }));
}

function gas(lines: readonly string[]): number[] {
  const object = join(scratchFolder(), 'out.o');
  toolOutput('powerpc-linux-gnu-as', ['-mppc', '-mregnames', '-o', object], { input: lines.join('\n') + '\n' });
  return objdump(object).map(({ word }) => word);
}

const samples = sampleInstructions(1, 60).filter(({ spelling }) => OPCODES[spelling].row.owner === 'standard');

test('objdump reads every variant of every row as we do', () => {
  const items = [label('_start'), ...samples.map((sample) => word(sample.word))];
  const assembly = assemble([{ name: '.text', kind: 'text', address: ORIGIN, items }]);
  const theirs = objdump(scratchFile('rows', writeElf({ ...assembly, entry: ORIGIN }))).map(({ text }) => text);
  expect(samples.map(({ word }, i) => disassemble(word, ORIGIN + 4 * i, { raw: true }))).toEqual(theirs);
});

test('the GNU assembler turns our listings back into the same words', () => {
  const relative = (address: number): string => `.+${address | 0}`;
  const lines = samples.map(({ word, spelling }) =>
    disassemble(word, 0, { nameOf: spelling.endsWith('a') ? (address) => String(address | 0) : relative }),
  );
  expect(gas(lines)).toEqual(samples.map(({ word }) => word));
});

test('extended mnemonics mean what they do to the GNU assembler', () => {
  const cases: [Instruction, string][] = [];
  const forms: [RegExp, number[], string][] = [
    [/^(nop|trap|blrl?|bctrl?)$/, [], ''],
    [/^(mtcr|m[ft](xer|lr|ctr))$/, [5], '5'],
    [/^(lis?|mr\.?|not|cmpl?wi?|tw(l?[lg][te]|eq|ne)i?)$/, [5, 6], '5,6'],
    [/^cmpl?wi?$/, [5, 6, 7], 'cr7,5,6'],
    [/^(subi?|rotlwi|s[lr]wi|clr[lr]wi)$/, [5, 6, 7], '5,6,7'],
    [/^(s[lr]wi|clr[lr]wi)$/, [5, 6, 0], '5,6,0'],
    [/^b([lg][te]|eq|ne|so|ns)(lr|ctr)l?$/, [3], 'cr3'],
    [/^b([lg][te]|eq|ne|so|ns)l?$/, [ORIGIN + 8, 3], 'cr3,.+8'],
    [/^bdn?z$/, [ORIGIN + 8], '.+8'],
  ];
  for (const [name, make] of Object.entries(op).filter(([name]) => !(name in OPCODES))) {
    const matching = forms.filter(([pattern]) => pattern.test(name));
    expect(matching, name).not.toEqual([]);
    for (const [, operands, text] of matching) {
      cases.push([(make as (...operands: number[]) => Instruction)(...operands), `${name} ${text}`]);
    }
  }
  const ours = cases.map(([item]) => {
    const [{ bytes }] = assemble([{ name: '.text', kind: 'text', address: ORIGIN, items: [item] }]).sections;
    return Buffer.from(bytes).readUInt32BE();
  });
  expect(ours).toEqual(gas(cases.map(([, text]) => text)));
  expect(gas(ours.map((word) => disassemble(word, 0, { nameOf: () => '.+8' })))).toEqual(ours);
});

test('floating-point instructions are known as such', () => {
  const accesses = ['lfs', 'lfd', 'stfs', 'stfd'].flatMap((name) => [
    ...[`${name} 1,8(3)`, `${name}u 1,8(3)`],
    ...[`${name}x 1,3,4`, `${name}ux 1,3,4`],
  ]);
  const words = gas([...accesses, 'stfiwx 1,3,4', 'fadd 1,2,3', 'fmuls 1,2,3', 'mffs 1']);
  expect(words.filter(isFloatingPoint)).toHaveLength(20);
});

test('readelf finds nothing wrong with our executables', () => {
  const assembly = assemble([
    { name: '.text', kind: 'text', items: [label('_start'), op.nop()] },
    { name: '.data', kind: 'data', items: [label('answer'), word(42)] },
    { name: '.bss', kind: 'zero', items: [label('heap'), space(1 << 20)] },
  ]);
  const elf = writeElf({ ...assembly, entry: ORIGIN, extraSections: { '.flophouse': Buffer.from('metadata') } });
  const args = ['--all', '--wide', '--enable-checks', '-p', '.flophouse', scratchFile('program', elf)];
  const { stdout, stderr } = runTool('powerpc-linux-gnu-readelf', args);
  expect(stderr).toBe('');
  expect(stdout.toString()).toMatch(/EXEC[^]*PowerPC[^]*\.bss +NOBITS +00012000[^]*00011000 .* 2 answer[^]*metadata/);
});
