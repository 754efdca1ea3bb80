import { expect, test } from 'vitest';
import { TestBench } from '../../emulator/simulator/index.ts';
import { radioLink } from '../../examples/hardware/radio-links.ts';
import { elaborate } from '../../hdl/language/index.ts';

test('a radio link corrects the symbols that its channel turns over', () => {
  const code = { length: 7, polynomials: [0o171, 0o133], depth: 48 } as const;
  const bench = new TestBench(elaborate(radioLink({ code, frame: 20, parity: 4, echo: 0.5, taps: 8, carrier: 1031 })));
  // The receiver's first frame is what filled its pipeline.
  bench.step(160);
  const spoilt = bench.peek('spoilt');
  bench.step(30 * 160);
  expect(bench.peek('flipped')).toBeGreaterThan(50);
  expect([bench.peek('frames'), bench.peek('spoilt')]).toEqual([31, spoilt]);
});
