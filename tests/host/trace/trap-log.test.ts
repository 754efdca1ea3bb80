import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { header, IMMEDIATES, TAGS, TYPES } from '../../../hdl/processor/architecture/objects.ts';
import { executableProgram } from '../../../host/program/program.ts';
import { CodeMap } from '../../../host/program/code-map.ts';
import { ValueReader } from '../../../host/trace/read-value.ts';
import { executable, exit } from '../run/executables.ts';
import { scratch } from '../scratch.ts';
import { expectEveryEvent } from './accounts.ts';
import { readTrapLog, SMALL, trace } from './programs.ts';

test.each(['hardware', 'software'] as const)('the trap log and the profile tell the story with %s checks', (checks) =>
  expectEveryEvent({ checks }),
);

test('a forwarded object is logged as it was before the store that is retried', async () => {
  const file = fileURLToPath(new URL('../../../examples/stale-pointer.scm', import.meta.url));
  const trapLog = scratch()('a.jsonl');
  await trace({ file }, { ...SMALL, trapLog });
  const forwardings = readTrapLog(trapLog).filter(({ event }) => event === 'forwarding');
  expect(forwardings.map(({ object }) => object)).toEqual(['(1 . 2)', '(3 . 4)']);
});

const code = new CodeMap(executableProgram('a.out', executable(exit(0))));

/** The object lies at address 0, and nothing lies after it. */
function textOf(tag: number, words: readonly number[]): string {
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, i) => bytes.writeUInt32BE(word >>> 0, 4 * i));
  const memory = {
    contains: (address: number, length: number) => address + length <= bytes.length,
    readBytes: (address: number, length: number) => bytes.subarray(address, address + length),
    writeBytes() {},
  };
  return new ValueReader(memory, code).text(tag);
}

test.each([
  ['(-1 . #f)', TAGS.pair, [-4, IMMEDIATES.false]],
  ['-2.5', TAGS.other, [header(TYPES.flonum, 12), 0, 0xc0040000, 0]],
  ['-4294967298', TAGS.other, [header(TYPES.bignum, 16), 0, 1, 2, 1]],
  ['1/3', TAGS.other, [header(TYPES.ratio, 12), 0, 4, 12]],
  ['#u8(1 2 255)', TAGS.other, [header(TYPES.bytevector, 3), 0x0102ff00]],
  ['"λ\\n"', TAGS.other, [header(TYPES.string, 8), 0x3bb, 10]],
  ['#<record 7>', TAGS.other, [header(TYPES.record, 8), 0, 28]],
  [`(${'1 '.repeat(15)}...)`, TAGS.pair, [4, TAGS.pair]],
  [`#(${'0 '.repeat(15)}...)`, TAGS.vector, [header(TYPES.vector, 2 ** 23)]],
])('an object reads as %s', (text, tag, words) => {
  expect(textOf(tag, words)).toBe(text);
});
