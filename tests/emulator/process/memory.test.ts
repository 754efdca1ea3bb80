import { expect, test } from 'vitest';
import { Memory } from '../../../emulator/process/memory.ts';
import { buildProcessStack } from '../../../emulator/process/process-stack.ts';

test('words hold big-endian values, and accesses may straddle them', () => {
  const memory = Memory.ofSize(0x2000);
  memory.write32(0x1001, 0x8192_a3b4);
  expect([...memory.words.subarray(0x400, 0x402)]).toEqual([0x0081_92a3, 0xb400_0000]);
  expect([memory.read32(0x1001), memory.read16(0x1003), memory.read8(0x1001)]).toEqual([0x8192_a3b4, 0xa3b4, 0x81]);
});

test('a segment outside memory is refused', () => {
  const segment = { address: 0x1000_0000, bytes: new Uint8Array(), size: 4 };
  expect(() => Memory.ofSize(0x2000).load([segment], 'a.out')).toThrow('a.out: the segment at 0x10000000 (4 bytes)');
});

test('the initial stack holds argc, argv, envp and the auxiliary vector', () => {
  const memory = Memory.ofSize(0x2000);
  const sp = buildProcessStack(memory, { top: 0x2000, entry: 0x1234, args: ['a', 'bc'], environment: ['X=1'] });
  const [argc, first, second, endOfArgs, variable, endOfEnvironment, ...rest] = memory.words.subarray(sp / 4);
  const string = (address: number): string => Buffer.from(memory.readBytes(address, 4)).toString().split('\0')[0];
  expect([sp % 16, argc, endOfArgs, endOfEnvironment]).toEqual([0, 2, 0, 0]);
  expect([first, second, variable].map(string)).toEqual(['a', 'bc', 'X=1']);
  expect(rest.slice(0, 12)).toEqual([19, 32, 20, 32, 6, 4096, 9, 0x1234, 25, 0x1ff0, 0, 0]);
  expect(() => buildProcessStack(memory, { top: 0x2000, entry: 0, args: ['x'.repeat(5000)] })).toThrow('do not fit');
});
