/** What the language's operators and statements mean, against arithmetic on JavaScript's own integers. */
import { expect, test } from 'vitest';
import { capture, TestBench, textWaveform } from '../../../emulator/simulator/index.ts';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, component, elaborate, input, sint, type UInt, uint, when } from '../../../hdl/language/index.ts';
import { Random } from '../../emulator/simulator/random-design.ts';

/** The operators that both signs have. The table is typed as unsigned, and run with either. */
type Operator = [
  build: (a: UInt, b: UInt, n: UInt) => UInt,
  meaning: (a: bigint, b: bigint, n: bigint) => bigint | boolean,
];

function operators(width: number): Record<string, Operator> {
  const size = BigInt(width);
  const bits = (value: bigint): bigint => BigInt.asUintN(width, value);
  const rotated = (a: bigint, n: bigint): bigint => (bits(a) << (n % size)) | (bits(a) >> (size - (n % size)));
  return {
    add: [(a, b) => a.add(b), (a, b) => a + b],
    sub: [(a, b) => a.sub(b), (a, b) => a - b],
    addWide: [(a, b) => a.addWide(b), (a, b) => a + b],
    subWide: [(a, b) => a.subWide(b), (a, b) => a - b],
    neg: [(a) => a.neg(), (a) => -a],
    logic: [(a, b) => a.and(b).or(a.xor(b).not()), (a, b) => (a & b) | ~(a ^ b)],
    mul: [(a, b) => a.mul(b), (a, b) => a * b],
    mulUnsigned: [(a, _, n) => a.mul(n), (a, _, n) => a * n],
    mulSigned: [(a, _, n) => a.mul(n.asSigned()).asUnsigned(), (a, _, n) => a * BigInt.asIntN(8, n)],
    shl: [(a, _, n) => a.shl(n), (a, _, n) => a << n],
    shr: [(a, _, n) => a.shr(n), (a, _, n) => a >> n],
    shrAll: [(a) => a.shr(width), (a) => a >> size],
    rotl: [(a) => a.rotl(width + 5), (a) => rotated(a, 5n)],
    ...(width & (width - 1) ? {} : { rotlBy: [(a, _, n) => a.rotl(n), (a, _, n) => rotated(a, n)] }),
    bit: [(a, _, n) => a.bit(n), (a, _, n) => bits(a) >> n],
    sext: [(a) => a.sext(width + 33), (a) => BigInt.asIntN(width, a)],
    eq: [(a, b) => a.eq(b), (a, b) => a === b],
    ne: [(a, b) => a.ne(b), (a, b) => a !== b],
    lt: [(a, b) => a.lt(b), (a, b) => a < b],
    le: [(a, b) => a.le(b), (a, b) => a <= b],
    gt: [(a, b) => a.gt(b), (a, b) => a > b],
    ge: [(a, b) => a.ge(b), (a, b) => a >= b],
    orReduce: [(a) => a.orReduce(), (a) => a !== 0n],
    andReduce: [(a) => a.andReduce(), (a) => bits(~a) === 0n],
    xorReduce: [(a) => a.xorReduce(), (a) => BigInt(bits(a).toString(2).split('1').length - 1)],
  };
}

const kinds = [1, 8, 32, 33, 64, 65, 128].flatMap((width) => [false, true].map((signed) => ({ width, signed })));

test.each(kinds)('operators on $width bits (signed: $signed), compiled and on constants', ({ width, signed }) => {
  const shape = (signed ? sint(width) : uint(width)) as hdl.IntegerShape<UInt>;
  const table = Object.entries(operators(width));
  const ports = { a: input(shape), b: input(shape), n: input(uint(8)) };
  const bench = new TestBench(
    elaborate(
      component('Operators', ports, ({ a, b, n }) => table.forEach(([name, [build]]) => build(a, b, n).named(name))),
    ),
  );
  const random = new Random(width);
  const wrong: string[] = [];
  for (let trial = 0; trial < 40; trial++) {
    const [a, b] = [0, 1].map(() => BigInt(shape.decode(random.bits(width))));
    const n = BigInt(random.pick([0, 1, width - 1, width, width + 1, 255, random.below(width)]));
    for (const [port, value] of Object.entries({ a, b, n })) bench.poke(port, value);
    for (const [name, [build, meaning]] of table) {
      const folded = build(shape.of(a), shape.of(b), uint(8).of(n)).pack();
      const expected = BigInt.asUintN(folded.width, BigInt(meaning(a, b, n)));
      const seen = [bench.peekBits(name), uint(folded.width).encode(folded)];
      if (seen.some((bits) => bits !== expected)) wrong.push(`${name}(${a}, ${b}, ${n}) = ${seen}, not ${expected}`);
    }
  }
  expect(wrong).toEqual([]);
});

test('a read during a write gives the old value, unless the port is transparent', () => {
  const ports = { write: input(Bit), data: input(uint(8)), lanes: input(uint(2), 3), enable: input(Bit, 1) };
  const design = component('Ports', ports, ({ write, data, lanes, enable }) => {
    const ram = hdl.memory('ram', uint(8), 2, [0, 1]);
    ram.read(1).named('read');
    ram.readSync('sync', 1, { enable });
    ram.readSync('transparent', 1, { enable, transparent: true });
    when(write, () => ram.write(1, data, lanes));
  });
  const bench = new TestBench(elaborate(design));
  const window = capture(bench, [...Object.keys(ports), 'read', 'sync', 'transparent']);
  const changes = [{}, { write: 1, data: 0x22 }, { data: 0x55, lanes: 1 }, { lanes: 2, enable: 0 }, { write: 0 }];
  for (const inputs of changes) {
    for (const [port, value] of Object.entries(inputs)) bench.poke(port, value);
    bench.step();
  }
  expect(`\n${textWaveform(window.waveform())}`).toBe(String.raw`
cycle        0   1   2   3   4
write       ____/‾‾‾‾‾‾‾‾‾‾‾\___
data        |0  |34 |85
lanes       |3      |1  |2
enable      ‾‾‾‾‾‾‾‾‾‾‾‾\_______
read        |1      |34 |37 |85
sync        |0  |1      |34
transparent |0  |1  |34 |37`);
});

test('the last assignment that applies wins, the first case that matches is taken, and a register holds', () => {
  const design = component('Statements', { x: input(uint(3)) }, ({ x }) => {
    const [wire, held] = [hdl.wire('wire', uint(4), 9), hdl.register('held', uint(4))];
    hdl
      .switchOn(x)
      .case('11-', () => wire.set(1))
      .case(['1--', 2], () => wire.set(2));
    when(x.eq(7), () => wire.set(3))
      .elseWhen(x.bit(0), () => held.set(wire))
      .otherwise(() => when(x.isZero(), () => wire.set(4)));
  });
  const bench = new TestBench(elaborate(design));
  const seen = [0, 1, 2, 3, 4, 5, 6, 7].map((x) => {
    bench.poke('x', x);
    bench.step();
    return `${bench.peek('wire')}${bench.peek('held')}`;
  });
  expect(seen).toEqual(['40', '99', '29', '99', '29', '22', '12', '32']);
});

test('a struct may be empty: it has no signals, and no bits to store', () => {
  const Nothing = hdl.struct('Nothing', {});
  const Flagged = hdl.struct('Flagged', { unit: Nothing, flag: Bit });
  const design = component('Empty', { from: input(Flagged), to: hdl.output(Nothing) }, (io) => {
    io.to.set(hdl.register('held', Flagged).with({ unit: io.from.unit }).unit);
    expect(() => hdl.memory('none', Nothing, 4)).toThrow(
      'the width of `Empty.none` must be a whole number of at least 1',
    );
  });
  expect(elaborate(design, { warn: () => {} }).signals.map(({ name }) => name)).toEqual(['from.flag', 'held.flag']);
});
