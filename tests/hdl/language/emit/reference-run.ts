import { TestBench } from '../../../../emulator/simulator/index.ts';
import type { Netlist } from '../../../../hdl/language/index.ts';
import { pathOf } from '../../../../hdl/language/netlist/paths.ts';
import { Random } from '../../../emulator/simulator/random-design.ts';

/** The bits of some signals in one cycle, by path. */
export type Values = Readonly<Record<string, bigint>>;

/** Every signal in each cycle under seeded random inputs, from the plain evaluator. The inputs are among them. */
export function referenceRun(netlist: Netlist, seed: number, cycles: number): Values[] {
  const bench = new TestBench(netlist, { engine: 'plain' });
  const random = new Random(seed);
  const paths = netlist.signals.map((signal) => pathOf(netlist, signal));
  const widths = netlist.signals.map(({ cell }) => netlist.cells[cell].width);
  const rows: Values[] = [];
  bench.record(paths, (row) => {
    const words = row.values();
    const values = widths.map((width) => {
      let bits = 0n;
      for (let offset = 0; offset < width; offset += 32) bits |= BigInt(words.next().value!) << BigInt(offset);
      return bits;
    });
    rows.push(Object.fromEntries(paths.map((path, i) => [path, values[i]])));
  });
  for (let cycle = 0; cycle < cycles; cycle++) {
    for (const [i, { kind, scope, signed }] of netlist.signals.entries()) {
      if (kind !== 'input' || scope !== 0) continue;
      const bits = random.bits(widths[i]);
      bench.poke(paths[i], signed ? BigInt.asIntN(widths[i], bits) : bits);
    }
    bench.step();
  }
  return rows;
}
