import { expect, test } from 'vitest';
import { decode, isFloatingPoint, NO_ROW, rowIndex } from '../../../../hdl/processor/architecture/decoding.ts';
import { disassemble } from '../../../../hdl/processor/architecture/disassemble.ts';
import { encode, ROWS } from '../../../../hdl/processor/architecture/encoding.ts';
import { sampleInstructions } from '../../../emulator/programs/random-words.ts';
import { Random } from '../../../emulator/programs/random.ts';

test('no word belongs to two rows, or to a row and the floating-point unit', () => {
  const clashes = ROWS.flatMap((a) =>
    ROWS.filter((b) => a !== b && ((a.bits ^ b.bits) & a.mask & b.mask) === 0).map((b) => [a.mnemonic, b.mnemonic]),
  );
  expect(clashes).toEqual([]);
  expect(
    ROWS.filter(({ bits, mask, ignored = 0 }) => (bits & ~mask & ~ignored) !== 0 || isFloatingPoint(bits)),
  ).toEqual([]);
});

test('decoding undoes encoding', () => {
  for (const { spelling, operands, word } of sampleInstructions(7, 5)) {
    const decoded = decode(word)!;
    expect(decoded.spelling).toBe(spelling);
    expect(decoded.operands.map((value) => value & 0xffff)).toEqual(operands.map((value) => value & 0xffff));
    expect(encode(spelling, decoded.operands)).toBe(word);
  }
});

test('the fast decoder agrees with a search of the table', () => {
  const random = new Random(1);
  const words = sampleInstructions(2, 30).map(({ word }) => word ^ (1 << random.between(0, 31)));
  const search = (word: number): number => ROWS.find(({ mask, bits }) => ((word ^ bits) & mask) === 0)?.index ?? NO_ROW;
  expect(words.filter((word) => rowIndex(word) !== search(word))).toEqual([]);
});

test('a bad operand is named, with its range', () => {
  expect(() => encode('addi', [3, 3, 32768])).toThrow('addi: SI must be an integer from -32768 to 32767, not 32768');
  expect(() => encode('b', [6])).toThrow('b: LI must be a multiple of 4');
  expect(() => encode('add', [3, 4])).toThrow('add takes 3 operands, not 2');
});

test.each([
  [0x3860ffff, 'li      r3,-1'],
  [0x7c832378, 'mr      r3,r4'],
  [0x5483103a, 'slwi    r3,r4,2'],
  [0x9421fff0, 'stwu    r1,-16(r1)'],
  [0x419e0008, 'beq     cr7,0x1008'],
  [0x4e800020, 'blr'],
  [0x7c0802a6, 'mflr    r0'],
  [0, '.long 0x0'],
])('%d reads as %s', (word, text) => {
  expect(disassemble(word, 0x1000)).toBe(text);
});
