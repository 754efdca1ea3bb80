import { expect, test } from 'vitest';
import { emitVerilog } from '../../../hdl/language/emit/verilog/verilog.ts';
import { pathOf } from '../../../hdl/language/netlist/paths.ts';
import { build } from '../../../host/index.ts';
import { scratch } from '../../host/scratch.ts';
import { EVERY_EVENT, SMALL, trace } from '../../host/trace/programs.ts';
import { readDump } from '../../waveforms/vcd/read-dump.ts';
import { tracedByVerilator } from './verilator-trace.ts';

test("every signal of a window has the value that it has in Verilator's trace of our Verilog", async () => {
  const path = scratch();
  const program = { file: 'events', bytes: (await build(EVERY_EVENT, SMALL)).elf };
  const options = { dcache: 512, maxCycles: 6000 };
  const { captured } = await trace(program, {
    ...options,
    trigger: 'overflow',
    window: '1500:1500',
    vcd: path('ours.vcd'),
  });
  const { netlist, finish } = await tracedByVerilator(program, options, path('theirs.vcd'));
  await finish();

  const ours = readDump(path('ours.vcd'));
  const theirs = readDump(path('theirs.vcd'), { first: captured!.firstCycle, last: captured!.lastCycle, cycleTime: 1 });
  expect([ours.cycles.size, theirs.cycles.size]).toEqual([3001, 3001]);

  const { places } = emitVerilog(netlist);
  const differences = netlist.signals.flatMap((signal) => {
    const name = pathOf(netlist, signal);
    const place = places.get(name)!;
    const inVerilog = `.top.${[...place.instances, place.name].join('.')}`;
    const [mine, other] = [ours.names.indexOf(name), theirs.names.findIndex((each) => each.endsWith(inVerilog))];
    if (mine < 0 || other < 0) return [`${name} is missing`];
    const cycle = [...ours.cycles.keys()].find((at) => ours.cycles.get(at)![mine] !== theirs.cycles.get(at)![other]);
    return cycle === undefined ? [] : [`${name} differs in cycle ${cycle}`];
  });
  expect(differences).toEqual([]);
});
