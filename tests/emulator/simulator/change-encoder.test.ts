import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changeEncoder } from '../../../emulator/simulator/tracing/change-encoder.ts';
import { identifierCode } from '../../../waveforms/vcd/header.ts';

const CYCLES = 5;

/** A channel with its value and gate in each cycle. Values repeat often, and have leading words of zero. */
const history = fc
  .record({
    width: fc.oneof(fc.constantFrom(1, 31, 32, 33, 64, 65), fc.integer({ min: 1, max: 130 })),
    codes: fc.array(fc.nat(1e7).map(identifierCode), { minLength: 1, maxLength: 3 }),
    gated: fc.boolean(),
    pool: fc.array(fc.tuple(fc.bigInt(0n, 2n ** 130n), fc.nat(130)), { minLength: 2, maxLength: 2 }),
    turns: fc.array(fc.tuple(fc.nat(1), fc.boolean()), { minLength: CYCLES, maxLength: CYCLES }),
  })
  .map(({ pool, turns, ...channel }) => ({
    ...channel,
    states: turns.map(([pick, open]) => ({
      value: BigInt.asUintN(channel.width, pool[pick][0]) >> BigInt(pool[pick][1] % channel.width),
      open: open || !channel.gated,
    })),
  }));

test('the lines are those of IEEE 1364 section 18.2, for the channels whose state has changed', () => {
  const property = fc.property(fc.array(history, { maxLength: 40, size: 'max' }), (channels) => {
    const encoder = changeEncoder(channels, 3);
    for (let cycle = 0; cycle < CYCLES; cycle++) {
      const row = channels.flatMap(({ width, gated, states: { [cycle]: state } }) => [
        ...Array.from({ length: Math.ceil(width / 32) }, (_, i) => BigInt.asUintN(32, state.value >> BigInt(32 * i))),
        ...(gated ? [state.open] : []),
      ]);
      const lines = channels.flatMap(({ width, codes, states }) => {
        const [before, now] = [states[cycle - 1], states[cycle]].map((at) => (at?.open ? at.value.toString(2) : 'z'));
        if (cycle > 0 && before === now) return [];
        return codes.map((code) => (width === 1 ? `${now}${code}\n` : `b${now} ${code}\n`));
      });
      const end = encoder.encode(Uint32Array.from(row, Number), 3);
      expect(Buffer.from(encoder.bytes.subarray(3, end)).toString()).toBe(lines.join(''));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});
