/** Designs that are hard to write in another language, for every check of both emitters. */
import * as hdl from '../../../../hdl/language/index.ts';
import {
  Bit,
  component,
  input,
  instance,
  output,
  register,
  sint,
  uint,
  when,
  wire,
} from '../../../../hdl/language/index.ts';

const Nothing = hdl.struct('Nothing', {});
const Pair = hdl.struct('Pair', { b: uint(4), 0: sint(4), unit: Nothing });
const Mode = hdl.enumeration('a "mode"', ['end', 'read-only', 'read only']);

const bare = component('endmodule', {}, () => {});
const adder = (step: number) =>
  component('2 + x', { input: input(uint(4)), output: output(uint(4)) }, (io) => {
    io.output.set(io.input.add(step).named('adder'));
  });

const ports = {
  clock: input(Bit),
  reset: input(Bit),
  a: input(Pair),
  a_b: input(uint(4)),
  a__b: input(uint(4)),
  name: input(uint(4)),
  Names: input(Bit),
  none: output(Nothing),
  wire: output(uint(4)),
  when: output(Mode),
};

/** Reserved words, names that clash once they are flattened, empty structs and modules, and text that is not code. */
export const names = component('Names', ports, (io) => {
  instance('begin', bare);
  const first = instance('adder', adder(1), { input: io.a.b });
  const second = instance('node', adder(2), { input: first.output.xor(first.input) });
  const third = instance('same', adder(1), { input: hdl.select(io.reset, [io.a_b, io.a__b]) });
  const reg = register('reg', uint(4), 3);
  const table = hdl.memory('table', Pair, 3);
  when(io.clock, () => table.write(io.name, io.a));
  reg.set(second.output.add(wire('adder_output', uint(4), third.output)).add(wire('_add', uint(4), io.name)));
  io.wire.set(reg.xor(table.readSync('mem', io.a_b).b));
  io.when.set(
    hdl.priority(
      [
        [io.Names, 'read-only'],
        [io.reset, 'read only'],
      ],
      Mode.of('end'),
    ),
  );
  hdl.assert(hdl.any(io.clock, io.clock.not()), '100% "sure"\n`endif */ \\ {{SimulationTime}} é');
});

/** Logic too deep and too long for one expression, and a switch with hundreds of cases. */
export const chains = component('Chains', { x: input(uint(9)), y: output(uint(9)) }, (io) => {
  const steps = Array.from({ length: 300 }, (_, i) => i);
  const sum = steps.reduce((total, i) => total.add(io.x.xor(i)).rotl(1), io.x);
  const first = hdl.priority(
    steps.map((i) => [io.x.eq(i), 299 - i] as const),
    sum,
  );
  const squares = hdl.rom(
    'squares',
    uint(9),
    steps.map((i) => (i * i) % 512),
  );
  io.y.set(
    hdl.select(
      first,
      steps.map((i) => io.x.add(i)),
      squares.read(io.x),
    ),
  );
});

/** Write ports that often meet at one address, with masks that cut an element differently. */
export const collisions = component('Collisions', { x: input(uint(32)), data: input(uint(12)) }, (io) => {
  const ram = hdl.memory('ram', uint(12), 3);
  const [a, b, c] = [0, 2, 4].map((low) => io.x.bits(low + 1, low));
  when(io.x.bit(6), () => ram.write(a, io.data));
  when(io.x.bit(7), () => ram.write(b, io.data.not(), io.x.bits(9, 8)));
  when(io.x.bit(10), () => ram.write(c.bit(0), io.data.rotl(5), io.x.bits(13, 11)));
  for (let i = 0; i < 4; i++) ram.read(i).named('element');
  ram.readSync('before', a);
  ram.readSync('after', a, { transparent: true });
});

/** Signed comparisons of constants that only an optimiser can see to be constants. */
export const ties = component('Ties', { x: input(uint(4)) }, ({ x }) => {
  for (const value of [-8, -1, 0, 3]) {
    const hidden = x.and(x.not()).named('zero').asSigned().add(value).named('hidden');
    for (const relation of ['lt', 'le', 'gt', 'ge'] as const) {
      for (const other of [value, 2]) hidden[relation](other).named(relation).not().named('opposite');
    }
  }
});

export function awkwardDesigns(): hdl.Netlist[] {
  return [hdl.elaborate(names), hdl.elaborate(chains), hdl.elaborate(collisions), hdl.elaborate(ties)];
}
