import { describe, expect, test } from 'vitest';
import { assemble, type Assembly } from '../../../host/assembler/assemble.ts';
import { locate } from '../../../host/assembler/line-table.ts';
import { listing } from '../../../host/assembler/listing.ts';
import { loadAddress, loadConstant, op } from '../../../host/assembler/mnemonics.ts';
import { align, bytes, comment, ha, label, lo, plus, source, space, word } from '../../../host/assembler/program.ts';
import type { Item } from '../../../host/assembler/program.ts';
import { modelOf } from '../../emulator/programs/on-model.ts';

const text = (...items: Item[]): Assembly => assemble([{ name: '.text', kind: 'text', items }]);
const at = (line: number) => ({ file: 'a.scm', line, column: 1 });

test('a listing shows labels, source and data, and the line table agrees', () => {
  const [main, done, table] = [label('main'), label(), label('table')];
  const code = [
    main,
    source(at(1)),
    comment('test'),
    op.lis(3, ha(table)),
    op.beq(done),
    source(at(2)),
    done,
    op.blr(),
  ];
  const assembly = assemble([
    { name: '.text', kind: 'text', items: code },
    { name: '.data', kind: 'data', items: [table, bytes([1, 2]), align(4), word(plus(main, 1))] },
    { name: '.bss', kind: 'zero', items: [space(64)] },
  ]);
  expect(listing(assembly, ({ line }) => ['(if x', '  y)'][line - 1])).toBe(`\
                    .section .text
main:
# a.scm:1: (if x
                    # test
00010000  3c600001  lis     r3,1  # table@ha
00010004  41820004  beq     .L1
# a.scm:2: y)
.L1:
00010008  4e800020  blr

                    .section .data
table:
00011000            .byte   1,2
00011002            .balign 4
00011004  00010001  .long   main+1

                    .section .bss
00012000            .space  64
`);
  const lines = [0xfffc, 0x10000, 0x10004, 0x10008, 0x1000c].map((address) => locate(assembly.lines, address)?.line);
  expect(lines).toEqual([undefined, 1, 1, 2, undefined]);
});

test('halves add up to the address, whatever the sign of the lower one', () => {
  const here = label();
  const items = [op.lis(3, ha(here, 0x8000)), op.addi(3, 3, lo(here, 0x8000)), ...loadAddress(4, here, 0x8000)];
  const model = modelOf([here, ...items]);
  model.run(4);
  expect([...model.registers.subarray(3, 5)]).toEqual([0x9000, 0x9000]);
});

test.each([0, -1, 0x7fff, 0x8000, -0x8001, 0x10000, 0xffff_8000, 0x8765_4321])('loads the constant %d', (value) => {
  const items = loadConstant(0, value);
  const model = modelOf(items);
  model.run(items.length);
  expect(model.registers[0]).toBe(value >>> 0);
});

describe('a conditional branch', () => {
  test('stays short while it reaches', () => {
    const end = label();
    const size = (gap: number): number => text(op.beq(end), space(gap), end).sections[0].size - gap;
    expect([size(32760), size(32764)]).toEqual([4, 8]);
  });

  test('grows when another pushes its target out of reach', () => {
    const [near, far] = [label(), label()];
    const assembly = text(op.beq(near), op.bne(far), space(32756), near, space(8), far);
    expect(assembly.addressOf(near)).toBe(0x10000 + 16 + 32756);
  });

  test.each([0, 2, 4, 8, 10, 12, 16, 18, 20])('with BO %d goes the same way, near or far', (options) => {
    const outcomes = (gap: number) =>
      [0, 1, 2, 3].map((state) => {
        const target = label();
        const model = modelOf([op.bcl(options, 0, target), op.sc(), space(gap), target, op.li(3, 1), op.blr()]);
        model.cr = state << 31;
        model.ctr = 1 + (state >> 1);
        const stop = model.run(10);
        return { reason: stop?.reason, ctr: model.ctr, taken: model.registers[3] };
      });
    expect(outcomes(40000)).toEqual(outcomes(0));
  });
});

test('errors say what and where', () => {
  const twice = label('twice');
  expect(() => text(twice, twice)).toThrow('.text: label `twice` is defined twice');
  expect(() => text(label('f'), source(at(3)), op.b(label('g')))).toThrow(
    '.text at 0x00010000, after `f`, from a.scm:3:1: label `g` is not defined',
  );
  expect(() => text(op.li(3, 40000))).toThrow('SI must be an integer from -32768 to 32767, not 40000');
  expect(() => text(op.lwzu(3, 4, 3))).toThrow('lwzu: an update form cannot load its own base');
  expect(() => text(bytes([1]), op.nop())).toThrow('not on a word boundary');
  expect(() => text(word(2 ** 32))).toThrow('does not fit in a word');
  expect(() => text(align(12))).toThrow('not a power of two');
  expect(() => assemble([{ name: '.bss', kind: 'zero', items: [word(0)] }])).toThrow('has no contents');
  const overlapping = ['.a', '.b'].map((name) => ({ name, kind: 'data' as const, address: 0x2000, items: [word(0)] }));
  expect(() => assemble(overlapping)).toThrow('.a runs into .b');
});
