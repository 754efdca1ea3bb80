import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as hdl from '../../../hdl/language/index.ts';
import { Bit, component, input, instance, output, switchOn, uint, when, wire } from '../../../hdl/language/index.ts';

const source = readFileSync(new URL(import.meta.url), 'utf8').split('\n');
const ports = { go: input(Bit), op: input(uint(2)), byte: input(uint(8)) };
const Pair = hdl.struct('Pair', { a: uint(8), b: uint(8) });

/** Replaces each place by the comment at the end of that line of this file. */
function withMarks(message: string): string {
  return message.replace(
    /tests\/hdl\/language\/errors\.test\.ts:(\d+):\d+/g,
    (_, line) => /\/\/ (\w+)$/.exec(source[line - 1])?.[1] ?? 'here',
  );
}

/** The error that `body` causes, or else its warnings. */
function errorOf(body: (io: hdl.Io<typeof ports>) => unknown): string {
  const warnings: string[] = [];
  try {
    hdl.elaborate(component('Top', ports, body), { warn: (message) => warnings.push(message) });
  } catch (error) {
    if (!(error instanceof hdl.DesignError)) throw error;
    return withMarks(error.message);
  }
  return withMarks(warnings.join('\n')) || 'no error';
}

test('a width mismatch names both sides', () => {
  const message = errorOf((io) => {
    const nibble: hdl.UInt = wire('nibble', uint(4));
    nibble.set(io.byte.add(1)); // SET
  });
  expect(message).toBe(
    'SET: width mismatch: `Top.nibble` is uint(4), but an expression of `Top.byte` is uint(8); narrow it with bits or low',
  );
  expect(errorOf((io) => io.byte.add(io.op as hdl.UInt))).toBe(
    'here: width mismatch: in `add`, `Top.byte` is uint(8), but `Top.op` is uint(2); widen it with zext or sext',
  );
});

test('a combinational loop lists every hop', () => {
  const relay = component('Relay', { from: input(Bit), to: output(Bit) }, (io) => {
    io.to.set(io.from.not()); // INVERT
  });
  const message = errorOf(() => {
    const ready = wire('ready', Bit, 0);
    const { to } = instance('relay', relay, { from: ready }); // CONNECT
    when(to, () => ready.set(1)); // WHEN
  });
  expect(message.split('\n')).toEqual([
    'WHEN: combinational loop; break it with a register',
    '  WHEN: `Top.ready` depends on `Top.relay.to`',
    '  INVERT: `Top.relay.to` depends on `Top.relay.from`',
    '  CONNECT: `Top.relay.from` depends on `Top.ready`',
  ]);
});

test('one field of a struct may depend on another', () => {
  const message = errorOf((io) => {
    const pair = wire('pair', Pair);
    pair.set({ a: pair.b, b: io.byte });
  });
  expect(message).toBe('no error');
});

test('an undriven signal is blamed on its declaration, or on the decision that misses it', () => {
  const never = errorOf(() => {
    wire('pair', Pair).a.set(1); // DECLARE
  });
  expect(never).toBe('DECLARE: wire `Top.pair.b` is never driven; assign it or give it a default');
  const sometimes = errorOf((io) => {
    const flag = wire('flag', Bit);
    when(io.go, () => flag.set(1)); // WHEN
  });
  expect(sometimes).toBe(
    'WHEN: `Top.flag` is not driven when this condition is false; assign it there or give it a default',
  );
  const sink = component('Sink', { data: input(Bit) }, () => {});
  const unconnected = errorOf(() => {
    instance('sink', sink); // PLACE
  });
  expect(unconnected).toBe('PLACE: input `Top.sink.data` is never driven; assign it or give it a default');
});

test('a switch needs no default when its cases cover every value', () => {
  const cover = (labels: (number | string)[]): string =>
    errorOf((io) => {
      const flag = wire('flag', Bit);
      switchOn(io.op).case(labels, () => flag.set(1)); // SWITCH
    });
  expect(cover(['1-', 0, 1])).toBe('no error');
  expect(cover(['1-', 0])).toBe(
    'SWITCH: `Top.flag` is not driven when no case of this switch matches; assign it there or give it a default',
  );
});

test('a signal is driven twice when an assignment can never take effect, or comes from the wrong side', () => {
  const overridden = errorOf((io) => {
    const flag = wire('flag', Bit, 0);
    when(io.go, () => flag.set(1)); // FIRST
    flag.set(0); // SECOND
  });
  expect(overridden).toBe(
    'SECOND: `Top.flag` is driven twice: this assignment always overrides the one at FIRST; ' +
      'remove one, or put the later one under a `when`',
  );
  expect(errorOf((io) => io.go.set(1))).toBe(
    'here: `Top.go` is driven twice: by the test bench, which owns it, and by `Top`',
  );
});

test('a field may be refined after its struct, and a wire declared under a condition needs no default', () => {
  const message = errorOf((io) => {
    when(io.go, () => {
      const pair = wire('pair', Pair);
      pair.set(Pair.of({}));
      pair.a.set(io.byte);
    });
  });
  expect(message).toBe('no error');
});

test.each<[string, Parameters<typeof errorOf>[0]]>([
  ['in `eq`, `Top.byte` is uint(8), which cannot hold 256', (io) => io.byte.eq(256)],
  ['in `add`, `Top.byte` is uint(8), which `0.5` is not', (io) => io.byte.add(0.5)],
  ['a width must be a whole number of at least 1, not 0', () => uint(0)],
  ['`Top.byte` has bits 7 down to 0, not 8 down to 1', (io) => io.byte.bits(8, 1)],
  ['cannot extend `Top.byte` from 8 bits to 4', (io) => io.byte.zext(4)],
  ['a shift amount must be unsigned', (io) => io.byte.shl(-1)],
  ["a pattern for `Top.op` needs 2 digits, each 0, 1 or -, not '1'", (io) => io.op.is('1')],
  ['the reset value of `Top.held` must be a constant', (io) => hdl.register('held', Bit, io.go)],
  ['`a b` is not a name; use letters, digits and `_`, with dots to group', () => wire('a b', Bit)],
  ['`Top.table` has 1 elements, but 2 are given', () => hdl.memory('table', Bit, 1, [0, 1])],
  [
    'an expression of `Top.byte` cannot be assigned; only a wire, register or port can, or a field or slice of one',
    (io) => io.byte.not().bit(0).set(1),
  ],
  [
    '`Top.op` selects among 4 values, but there are 2; give `select` a third argument for the rest',
    (io) => hdl.select(io.op, [io.byte, 0]),
  ],
  [
    'case 3 of `Top.op` can never apply; an earlier case covers it',
    (io) => ['1-', 3].reduce((chain, label) => chain.case(label, () => {}), switchOn(io.op)),
  ],
  [
    '`Top.go` belongs to `Top` and cannot be used in `Top.child`; pass it through a port',
    (io) => {
      const child = component('Child', {}, () => void io.go.not());
      instance('child', child);
    },
  ],
])('%s', (message, body) => {
  expect(errorOf(body)).toBe(`here: ${message}`);
});

test('a register that nothing assigns draws one warning, however many instances have it', () => {
  const idle = component('Idle', {}, () => {
    hdl.register('pair', Pair); // IDLE
    hdl.register('partly', Pair).a.bit(0).set(1);
    hdl.memory('ram', Bit, 2).readSync('port', 0);
  });
  expect(errorOf(() => [instance('one', idle), instance('two', idle)])).toBe(
    'IDLE: warning: register `Top.one.pair` is never assigned, so it keeps its reset value; assign it, or use a constant',
  );
});

test.each<[string, Parameters<typeof errorOf>[0]]>([
  ['&&', (io) => when(io.go && io.op.msb(), () => {})],
  ['!', (io) => when(!io.go, () => {})],
  ['?:', (io) => wire('flag', Bit).set(io.go ? 1 : 0)],
])("an input that only JavaScript's %s looks at draws a warning", (_, body) => {
  expect(errorOf(body)).toMatch(/^here: warning: `Top.go` is mentioned here, but no hardware reads it.* use when, mux/);
});

test("JavaScript's arithmetic names the method to use", () => {
  const asNumber = (value: hdl.Value): number => value as never;
  expect(errorOf((io) => asNumber(io.byte) + 1)).toMatch(/^here: `Top.byte` is hardware.* for \+ use `add`/);
  expect(errorOf((io) => asNumber(io.byte) > 3)).toMatch(/^here: `Top.byte` is hardware.*`gt`/);
  expect(errorOf(() => -asNumber(wire('pair', Pair)))).toMatch(/^here: `Top.pair` is hardware/);
  expect(errorOf((io) => expect(`${io.byte}`).toBe('`Top.byte`'))).toBe('no error');
});

test.each<[string, Parameters<typeof errorOf>[0]]>([
  ['this format has places for 2 values, but `print` is given 1', (io) => hdl.print('{} {:x}', io.op)],
  ['`print` knows {}, {:x} and {:b}, not {:o}; write {{ or }} for a brace', (io) => hdl.print('{:o}', io.op)],
  ['`print` shows signals; put 3 in the format itself', () => hdl.print('{}', 3 as never)],
])('%s', (message, body) => {
  expect(errorOf(body)).toBe(`here: ${message}`);
});

const endless: hdl.Component = component('Endless', {}, () => void instance('inner', endless));
const nest = (): void => void when(true, nest);
const wrap = (inner: hdl.Shape): never => wrap(hdl.struct('Box', { inner }));

test.each<[string, Parameters<typeof errorOf>[0]]>([
  ['65,536 bits in a value, and this makes 100,000,000', () => hdl.register('huge', uint(1e8))],
  ['65,536 bits in a value, and this makes 8,000,000,000', (io) => io.byte.repeat(1e9)],
  ['65,536 bits in a value, and this makes 10,000,000,000', (io) => io.byte.zext(1e10)],
  ['65,536 bits in a value, and this makes 65,537', (io) => hdl.cat(io.go, uint(65536).of(0))],
  ['65,536 bits in a value, and this makes 65,537', () => hdl.struct('Wide', { a: Bit, b: uint(65536) })],
  ['4,294,967,296 elements in a memory, and this makes 10,000,000,000', () => hdl.memory('ram', Bit, 1e10)],
  ['16,777,216 initial elements in a memory, and this makes 100,000,000', () => hdl.rom('rom', Bit, { length: 1e8 })],
  ['2,097,152 operators, and this makes 2,162,622', (io) => Array.from({ length: 99 }, () => io.go.repeat(65536))],
  ['200 levels of instances, and this makes 201', () => instance('endless', endless)],
  ['1,000 levels of conditions, and this makes 1,001', nest],
  ['100 levels of structs or ports, and this makes 101', () => wrap(Bit)],
])('a design may have at most %s', (message, body) => {
  expect(errorOf(body)).toBe(`here: a design may have at most ${message}`);
});
