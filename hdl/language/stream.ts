import { type Component, component } from './component.ts';
import { all, mux } from './expressions.ts';
import { memory } from './memory.ts';
import { flip, type Flipped, input, output, type Port, type Ports } from './ports.ts';
import { register } from './signals.ts';
import { when } from './statements.ts';
import { Bit, type UInt, uint } from './values/integer.ts';
import type { Shape, Value } from './values/shape.ts';
import { requirePositive, widthFor } from './values/width.ts';

export type StreamPorts<V extends Value> = {
  readonly valid: Port<Bit, 'output'>;
  readonly ready: Port<Bit, 'input'>;
  readonly data: Port<V, 'output'>;
};

export type FifoPorts<V extends Value> = {
  readonly in: Flipped<StreamPorts<V>>;
  readonly out: StreamPorts<V>;
  readonly count: Port<UInt, 'output'>;
};

/**
 * The ports of a component that sends items; one that receives them has `flip(stream(item))`. An item passes in each
 * cycle in which `valid` and `ready` are both high. So that no loop forms, `valid` must not wait for `ready`.
 */
export function stream<V extends Value>(item: Shape<V>): StreamPorts<V> {
  return { valid: output(Bit), ready: input(Bit), data: output(item) };
}

/** Whether an item passes in this cycle. */
export function transfers({ valid, ready }: { readonly valid: Bit; readonly ready: Bit }): Bit {
  return all(valid, ready);
}

/**
 * A queue of up to `depth` items, each of which can leave one cycle after it enters. Every output depends on state
 * alone, so a full queue takes no item in the cycle in which one leaves, and a depth of 1 halves a stream's rate.
 */
export function fifo<V extends Value>(item: Shape<V>, depth: number): Component<FifoPorts<V>> {
  requirePositive('the depth of a FIFO', depth);
  const [Index, Count] = [uint(widthFor(depth)), uint(widthFor(depth + 1))];
  const ports: FifoPorts<Value> = { in: flip(stream<Value>(item)), out: stream<Value>(item), count: output(Count) };
  const after = (index: UInt): UInt =>
    depth === 2 ** Index.width ? index.add(1) : mux(index.eq(depth - 1), 0, index.add(1));

  return component('Fifo', ports, (io) => {
    const items = memory<Value>('items', item, depth);
    const [head, tail, held] = [register('head', Index), register('tail', Index), register('held', Count)];
    const [enters, leaves] = [transfers(io.in), transfers(io.out)];

    io.in.ready.set(held.ne(depth));
    io.out.valid.set(held.ne(0));
    io.out.data.set(items.read(head));
    io.count.set(held);
    when(enters, () => {
      items.write(tail, io.in.data);
      tail.set(after(tail));
    });
    when(leaves, () => head.set(after(head)));
    when(enters.ne(leaves), () => held.set(mux(enters, held.add(1), held.sub(1))));
  }) as Component<Ports> as Component<FifoPorts<V>>;
}
