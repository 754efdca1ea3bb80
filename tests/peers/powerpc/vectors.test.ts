import { expect, test } from 'vitest';
import { modelOf, ORIGIN } from '../../emulator/programs/on-model.ts';
import { DEFINED_VECTORS, readVectors } from '../../emulator/programs/vectors.ts';

test('the model passes every defined integer vector', () => {
  const vectors = readVectors();
  expect(vectors).toHaveLength(DEFINED_VECTORS);
  const model = modelOf([]);
  for (const { line, word, r3, r4, expected } of vectors) {
    model.memory.write32(ORIGIN, word);
    model.registers.set([r3, r4], 3);
    model.pc = ORIGIN;
    model.xer = model.cr = 0;
    const stop = model.step();
    expect({ stop, r3: model.registers[3], xer: model.xer, cr: model.cr }, `line ${line}`).toEqual(expected);
  }
});
