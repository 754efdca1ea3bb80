import fc from 'fast-check';
import { expect, expectTypeOf, test } from 'vitest';
import { TestBench } from '../../../emulator/simulator/index.ts';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, component, connect, elaborate, fifo, flip, input, instance } from '../../../hdl/language/index.ts';
import { output, stream, uint } from '../../../hdl/language/index.ts';

const Byte = uint(8);

const adder = component(
  'Adder',
  { lanes: [0, 1].map(() => ({ value: input(Byte), counts: input(Bit, 1) })), result: { sum: output(Byte) } },
  (io) => {
    expectTypeOf(io.lanes[0].value).toEqualTypeOf<hdl.UInt<8>>();
    io.result.sum.set(io.lanes.map(({ value, counts }) => hdl.mux(counts, value, 0)).reduce((a, b) => a.add(b)));
  },
);

test('objects and arrays group ports, in a design, on the bench and in Verilog', () => {
  const top = component('Top', { terms: [input(Byte), input(Byte)], sum: output(Byte) }, (io) => {
    hdl.wire('terms', Bit, 0);
    io.sum.set(instance('adder', adder, { lanes: io.terms.map((value) => ({ value })) }).result.sum);
  });
  const netlist = elaborate(top);
  const bench = new TestBench(netlist);
  bench.poke('terms', [30, 12]);
  expect(bench.peekValue('adder')).toEqual({
    lanes: [
      { value: 30, counts: 1 },
      { value: 12, counts: 1 },
    ],
    result: { sum: 42 },
  });
  expect(bench.peek('terms_1')).toBe(0);
  expect(hdl.emitVerilog(netlist).ports.map(({ name }) => name)).toEqual(['terms_0', 'terms_1', 'sum']);
});

test.each<[string, (io: hdl.Io<{ in: hdl.Flipped<hdl.StreamPorts<hdl.UInt<8>>> }>) => unknown]>([
  ['Adder has no input `lanes.2`', () => instance('adder', adder, { lanes: [{}, {}, {}] })],
  ['`lanes` of Adder is a group of ports', (io) => instance('adder', adder, { lanes: io.in.data as never })],
  ['Fifo has no input `in.ready`; join groups', (io) => instance('q', fifo(Byte, 2), { in: io.in as never })],
  ['neither is a port that `Top` drives', (io) => connect(io.in, instance('q', fifo(Byte, 2)).out)],
  ['they differ at `ready`', (io) => connect<object>({ ready: io.in.ready }, {})],
  [
    '`a.0` is not a port',
    () =>
      instance(
        'bad',
        component('Bad', { a: [Byte as never] }, () => {}),
      ),
  ],
])('%s', (message, body) => {
  expect(() => elaborate(component('Top', { in: flip(stream(Byte)) }, body))).toThrow(message);
});

test.each([1, 2, 3, 8])('a FIFO of %i items behaves as an array does, whatever its neighbours do', (depth) => {
  const top = component('Top', { in: flip(stream(Byte)), out: stream(Byte) }, (io) => {
    const queue = instance('queue', fifo(Byte, depth));
    connect(io.in, queue.in);
    connect(io.out, queue.out);
  });
  const bench = new TestBench(elaborate(top));
  const cycles = fc.array(fc.tuple(fc.boolean(), fc.boolean(), fc.nat(255)), { minLength: 60, maxLength: 60 });
  const property = fc.property(cycles, fc.nat(20), (stimuli, stalled) => {
    const items: number[] = [];
    bench.reset();
    for (const [cycle, [valid, willing, data]] of stimuli.entries()) {
      const ready = willing && cycle >= stalled;
      bench.poke('in', { valid, data });
      bench.poke('out.ready', ready);
      const room = items.length < depth;
      expect(['in.ready', 'out.valid', 'queue.count'].map((path) => bench.peek(path))).toEqual(
        [room, items.length > 0, items.length].map(Number),
      );
      if (ready && items.length > 0) expect(bench.peek('out.data')).toBe(items.shift());
      if (valid && room) items.push(data);
      bench.step();
    }
  });
  fc.assert(property, { seed: depth, numRuns: 10 });
});
