import fc from 'fast-check';
import { expect, test } from 'vitest';
import { op } from '../../../host/assembler/mnemonics.ts';
import { label } from '../../../host/assembler/program.ts';
import { readLines } from '../../../host/elf/dwarf/read-lines.ts';
import { FILE_HEADER, SECTION_HEADER } from '../../../host/elf/format.ts';
import { loadElf } from '../../../host/elf/load.ts';
import { build } from '../../../host/index.ts';
import { CodeMap } from '../../../host/program/code-map.ts';
import { executableProgram } from '../../../host/program/program.ts';
import { locate } from '../../../host/assembler/line-table.ts';
import { formatBacktrace } from '../../../host/run/whereabouts.ts';
import { executable, runCaptured } from '../run/executables.ts';

const text = `(define (spin) (spin))
(define (down n)
  (if (= n 0)
      (list (spin))
      (list (down (- n 1)))))
(display (down 100))`;
const { elf } = await build({ file: 'down.scm', text }, { stackCache: 256 });

test.each(['isa', 'rtl'] as const)(
  'the limit says where the program was, spilled frames and all: %s',
  async (engine) => {
    const { message, whereabouts, statistics } = await runCaptured(elf, { engine, maxCycles: 10_000 });
    expect(statistics.traps.overflow).toBeGreaterThan(2);
    expect(message).toMatch(/^down\.scm:1:\d+: in `spin`: stopped at the limit of --max-cycles 10000$/);
    expect(formatBacktrace(whereabouts!).split('\n').slice(1)).toEqual([
      '  called from down at down.scm:4:13',
      '  called from down at down.scm:5:13 (100 times)',
      '  called from the program at down.scm:6:10',
      '',
    ]);
  },
);

test('without call-frame information, a backtrace follows the chain of frames', async () => {
  const [outer, inner, leaf] = ['outer', 'inner', 'leaf'].map((name) => label(name));
  const enter = [op.mflr(0), op.stw(0, 4, 1), op.stwu(1, -16, 1)];
  const items = [
    op.stwu(1, -16, 1),
    op.bl(outer),
    outer,
    ...enter,
    op.bl(inner),
    inner,
    ...enter,
    op.bl(leaf),
    op.nop(),
  ];
  const { whereabouts } = await runCaptured(executable([...items, leaf, op.trap()]));
  expect(whereabouts!.backtrace.map(({ procedure }) => procedure)).toEqual(['leaf', 'inner', 'outer', 'start']);
});

test("an executable's DWARF has the lines that the compiler noted", () => {
  const program = executableProgram('down', elf);
  const [code, lines] = [new CodeMap(program), readLines(program.executable.sections)];
  const { from, to } = code.procedures.find(({ name }) => name === 'down')!;
  for (let address = from; address < to; address += 4) {
    expect(locate(lines, address)).toMatchObject({ file: 'down.scm', line: code.lineAt(address)!.line });
  }
});

test('a damaged table of lines is still read, as far as it can be', () => {
  const sound = loadElf(elf, 'down').sections.get('.debug_line')!;
  const changes = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const property = fc.property(changes, (pairs) => {
    const damaged = pairs.reduce((bytes, [index, byte]) => bytes.with(index, byte), sound);
    const lines = readLines(new Map([['.debug_line', damaged]]));
    expect(lines.every(({ address }, i) => i === 0 || lines[i - 1].address < address)).toBe(true);
  });
  fc.assert(property, { seed: 19, numRuns: 300 });
});

test('a debugging section that runs past the end of the file is left out', () => {
  const damaged = elf.slice();
  const view = new DataView(damaged.buffer);
  const { sectionsOffset, sectionCount } = FILE_HEADER.read(view, 0);
  SECTION_HEADER.write(view, sectionsOffset + (sectionCount - 1) * SECTION_HEADER.size, { size: 2 ** 30 });
  const [before, after] = [elf, damaged].map((bytes) => [...loadElf(bytes, 'down').sections.keys()]);
  expect([...after, '.debug_frame']).toEqual(before);
});
