import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { decodeProgramInfo, encodeProgramInfo, type ProgramInfo } from '../../../host/scheme/compiler/program-info.ts';
import { completeTarget } from '../../../host/scheme/compiler/target.ts';

const info: ProgramInfo = {
  target: completeTarget({ overflow: 'software' }),
  layoutSeed: 5,
  labels: Uint8Array.of(0, 0x12, 0x2f),
  lines: [
    { address: 4, location: { file: 'λ.scm', line: 1, column: 2 } },
    { address: 8, location: undefined },
  ],
  sources: new Map([['λ.scm', '(display "λ")']]),
  procedures: [{ name: 'main', address: 4, library: false }],
  allocations: [{ address: 4, register: 3 }],
  evictions: [{ address: 8, reason: 'tail call' }],
};
const encoded = encodeProgramInfo(info);

test('what is encoded is decoded', () => {
  expect(decodeProgramInfo(encoded, 'a.out')).toEqual(info);
});

test.each([
  [{ version: 2 }, 'comes from a later Flophouse (format 2, and this one reads 1); build the program again'],
  [{ version: undefined }, 'is damaged (no version)'],
  [{ labels: 'DA==' }, 'is damaged (labels: not instruction labels)'],
  [{ lines: [[4, 1, 1, 1]] }, 'is damaged (lines: no such file)'],
  [{ lines: [[8], [4]] }, 'is damaged (lines: out of order)'],
  [{ allocations: [{ address: 0, register: 32 }] }, 'is damaged (allocations.0.register:'],
  [{ target: { ...info.target, stackCache: 100 } }, 'is damaged (target: --stack-cache is 100 bytes'],
  [{ target: { ...info.target, alloc: 'eager' } }, 'is damaged (target.alloc:'],
])('%j is refused', (change, fault) => {
  const changed = Buffer.from(JSON.stringify({ ...JSON.parse(Buffer.from(encoded).toString()), ...change }));
  expect(() => decodeProgramInfo(changed, 'a.out')).toThrow(`a.out: its .flophouse section ${fault}`);
});

test('any one changed byte gives a result or a clear error', () => {
  const property = fc.property(fc.nat(encoded.length - 1), fc.nat(255), (at, byte) => {
    try {
      expect(decodeProgramInfo(encoded.with(at, byte), 'a.out').labels).toBeInstanceOf(Uint8Array);
    } catch (error) {
      expect(error).toBeInstanceOf(UserError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
