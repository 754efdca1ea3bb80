import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TestBench } from '../../../emulator/simulator/index.ts';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, cat, component, elaborate, input, register, uint, when, wire } from '../../../hdl/language/index.ts';
import { answer, chain, CHAIN_KINDS } from './chains.ts';

const ports = { go: input(uint(8)), data: input(uint(12)) };
const design = (body: (io: hdl.Io<typeof ports>) => unknown) => elaborate(component('Top', ports, body));

test('assignments to overlapping slices do what they would to a variable', () => {
  const span = fc.tuple(fc.nat(11), fc.nat(11)).map((ends) => [Math.max(...ends), Math.min(...ends)]);
  const stimuli = fc.array(fc.tuple(fc.nat(255), fc.nat(4095)), { minLength: 8 });
  const property = fc.property(fc.array(span, { minLength: 1, maxLength: 8 }), stimuli, (spans, cycles) => {
    const netlist = design((io) => {
      for (const target of [register('held', uint(12)), wire('now', uint(12), 0xabc)]) {
        spans.forEach(([high, low], i) =>
          when(io.go.bit(i), () => target.bits(high, low).set(io.data.low(high - low + 1))),
        );
      }
    });
    const bench = new TestBench(netlist, { engine: 'plain' });
    let held = 0;
    for (const [go, data] of cycles) {
      const assign = (old: number): number =>
        spans.reduce((value, [high, low], i) => {
          const mask = (go >> i) & 1 ? (2 << high) - (1 << low) : 0;
          return (value & ~mask) | ((data << low) & mask);
        }, old);
      bench.poke('go', go);
      bench.poke('data', data);
      bench.step();
      expect([bench.peek('held'), bench.peek('now')]).toEqual([(held = assign(held)), assign(0xabc)]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a concatenation, a slice of a slice and a bit that a signal chooses can all be assigned', () => {
  const bench = new TestBench(
    design((io) => {
      const [carry, sum] = [wire('carry', Bit), wire('sum', uint(8))];
      cat(carry, sum).set(io.go.addWide(250));
      const mixed = wire('mixed', uint(8));
      mixed.set(0xff);
      mixed.high(6).low(2).set(0);
      register('flags', uint(10)).bit(io.go).set(1);
    }),
  );
  for (const go of [0, 12, 9]) {
    bench.poke('go', go);
    bench.step();
  }
  expect(['carry', 'sum', 'mixed', 'flags'].map((path) => bench.peek(path))).toEqual([1, 3, 0xf3, 0x201]);
});

test.each<[string, (word: hdl.UInt<8>, go: Bit) => unknown]>([
  ['wire `Top.word[3:0]` is never driven', (word) => word.high(4).set(1)],
  [
    '`Top.word[7]` is not driven when this condition is false',
    (word, go) => [word.low(7).set(0), when(go, () => word.msb().set(1))],
  ],
  ['`Top.word` is driven twice', (word) => [word.bit(2).set(1), word.low(4).set(0)]],
  ['the constant 0 cannot be assigned', (word) => word.zext(9).set(1)],
])('%s', (message, body) => {
  expect(() => design((io) => body(wire('word', uint(8)), io.go.msb()))).toThrow(message);
});

test('a link of a chain may be continued twice', () => {
  const bench = new TestBench(
    design((io) => {
      const link = when(io.go.bit(0), () => {});
      const [second, rest] = [wire('second', Bit, 0), wire('rest', Bit, 0)];
      link.elseWhen(io.go.bit(1), () => second.set(1));
      link.otherwise(() => rest.set(1));
    }),
  );
  const seen = [0, 1, 2, 3].map((go) => (bench.poke('go', go), `${bench.peek('second')}${bench.peek('rest')}`));
  expect(seen).toEqual(['01', '00', '11', '00']);
});

test.each(CHAIN_KINDS)('a long table: %s', (kind) => {
  const bench = new TestBench(elaborate(chain(kind, 300)));
  for (const key of [0, 1, 16, 17, 18, 31, 32, 33, 150, 267, 268, 299, 300, 1024]) {
    bench.poke('key', key);
    bench.step();
    expect(bench.peek('found')).toBe(key < 300 ? answer(key) : 0);
  }
});

test('in a long chain of overlapping choices, only the first that holds applies', () => {
  const rows = [...Array(300).keys()];
  const top = component('Top', { requests: input(uint(rows.length)) }, (io) => {
    const none = wire('none', Bit, 0);
    const granted = rows.map((row) => wire(`granted.${row}`, Bit, 0));
    const [index, cased] = [wire('index', uint(9), 511), wire('cased', Bit, 0)];
    const first = when(false, () => {});
    rows
      .reduce((rest, row) => rest.elseWhen(io.requests.bit(row), () => granted[row].set(1)), first)
      .otherwise(() => none.set(1));
    const pattern = (row: number): string => '1'.padEnd(row + 1, '-').padStart(rows.length, '-');
    rows.reduce(
      (rest, row) => rest.case(pattern(row), () => [index.set(row), row === 200 && cased.set(1)]),
      hdl.switchOn(io.requests),
    );
  });
  const bench = new TestBench(elaborate(top));
  const paths = ['granted.100', 'granted.200', 'none', 'index', 'cased'];
  const seen = [0n, 1n << 200n, (1n << 200n) | (1n << 100n)].map((requests) => {
    bench.poke('requests', requests);
    return paths.map((path) => bench.peek(path)).join(' ');
  });
  expect(seen).toEqual(['0 0 1 511 0', '0 1 0 200 1', '1 0 0 100 0']);
});

test.each(['when, a register', 'elseWhen, a wire'])('a chain may be longer than the call stack: %s', (kind) => {
  const bench = new TestBench(elaborate(chain(kind, 8000)), { engine: 'plain' });
  bench.poke('key', 7999);
  bench.step();
  expect(bench.peek('found')).toBe(answer(7999));
});

test('of many patterns that have no bit in common, the first that matches applies', () => {
  const masks = [...Array(15).keys()].flatMap((high) => [...Array(high).keys()].map((low) => (1 << high) | (1 << low)));
  const top = component('Top', { key: input(uint(15)) }, (io) => {
    const index = wire('index', hdl.sint(8), -1);
    const pattern = (mask: number): string => mask.toString(2).padStart(15, '0').replaceAll('0', '-');
    masks.reduce((rest, mask, row) => rest.case(pattern(mask), () => index.set(row)), hdl.switchOn(io.key));
  });
  const bench = new TestBench(elaborate(top));
  for (const key of [0, 1, 0x7fff, 0x6400, ...masks]) {
    bench.poke('key', key);
    expect(bench.peek('index')).toBe(masks.findIndex((mask) => (key & mask) === mask));
  }
});
