import { expect, test } from 'vitest';
import { RtlEngine } from '../../../emulator/engines/rtl.ts';
import { assemble } from '../../../host/assembler/assemble.ts';
import { loadConstant, op } from '../../../host/assembler/mnemonics.ts';
import { word } from '../../../host/assembler/program.ts';
import { imageOf, machine } from '../../emulator/programs/machines.ts';
import { ORIGIN } from '../../emulator/programs/on-model.ts';
import { DEFINED_VECTORS, readVectors } from '../../emulator/programs/vectors.ts';

test.each(['fixed', 'early'] as const)(
  'the hardware passes every defined integer vector, with %s arithmetic',
  (arithmetic) => {
    const vectors = readVectors();
    expect(vectors).toHaveLength(DEFINED_VECTORS);
    const items = vectors.flatMap((vector) => [
      ...[op.li(0, 0), op.mtxer(0), op.mtcr(0), ...loadConstant(3, vector.r3), ...loadConstant(4, vector.r4)],
      ...[word(vector.word), op.mfxer(5), op.mfcr(6), op.sc()],
    ]);
    const image = imageOf(assemble([{ name: '.text', kind: 'text', address: ORIGIN, items }]), ORIGIN);
    const engine = new RtlEngine(machine({ memoryBytes: 0x100000, arithmetic }), image);
    for (const { line, expected } of vectors) {
      const reason = engine.run(1000)?.reason;
      const [r3, xer, cr] = [3, 5, 6].map((n) => engine.register(n));
      expect({ reason, r3, xer, cr }, `line ${line}`).toEqual({ reason: 'system-call', ...expected });
      engine.finishSystemCall();
    }
  },
);
