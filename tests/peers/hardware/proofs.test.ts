/** The chip's bus and host port are free inputs, so a proof holds for every program and every timing of memory. */
import { expect, test } from 'vitest';
import { elaborate, emitVerilog, type Netlist } from '../../../hdl/language/index.ts';
import { chip } from '../../../hdl/processor/system/chip.ts';
import { standardMicrocode } from '../../../microcode/index.ts';
import { ALL_UNITS, machine } from '../../emulator/programs/machines.ts';
import { toolOutput, YOSYSES, type Tool } from '../tools.ts';
import { folderWith } from '../verilog/harness.ts';

const cache = { bytes: 8, lineBytes: 4, ways: 1 };

const UNITS = {
  microcode: ALL_UNITS,
  interrupts: { ...ALL_UNITS, sequencer: false },
  'the copier': { ...ALL_UNITS, sequencer: false, heapLimit: true, copier: true },
};

function smallChip(handlers: keyof typeof UNITS): Netlist {
  const units = UNITS[handlers];
  const parameters = machine({ units, stackCacheBytes: 256, instructionCache: cache, dataCache: cache });
  return elaborate(chip(parameters, standardMicrocode()));
}

const TRO = 'a checked store committed a pointer to an object younger than its destination';
const LIMIT = 'an instruction committed a value below the stack limit to r1';

const HEAP = 'a claim committed an address past the heap limit';
const COPIES = 'the program ran on after the copier stored a pointer to a younger object';

function sat(yosys: Tool, netlist: Netlist, flags: string): string {
  const script = [
    'read_verilog -formal chip.v',
    'prep -flatten -top Chip',
    'async2sync',
    'chformal -cover -remove',
    'memory_map',
    'opt -fast -keepdc',
    `sat -prove-asserts -set-assumes -set reset 0 ${flags}`,
  ];
  return toolOutput(yosys, ['-p', script.join('; ')], { cwd: folderWith({ 'chip.v': emitVerilog(netlist).text }) });
}

test.each(YOSYSES.flatMap((yosys) => Object.keys(UNITS).map((handlers) => [yosys, handlers] as const)))(
  '%s proves the invariants by induction, on a chip with every check and %s',
  (yosys, handlers) => {
    const netlist = smallChip(handlers);
    const due = [TRO, LIMIT, ...(handlers === 'the copier' ? [HEAP, COPIES] : [])];
    expect(netlist.assertions.map(({ message }) => message)).toEqual(expect.arrayContaining(due));
    expect(sat(yosys, netlist, '-verify -tempinduct -maxsteps 4')).toContain('Induction step proven: SUCCESS!');
  },
);

test.each([
  { unit: 'TroUnit', right: 'slt', wrong: 'ult', message: TRO },
  { unit: 'StackLimitUnit', right: 'ult', wrong: 'slt', message: LIMIT },
  { unit: 'HeapLimitUnit', right: 'ult', wrong: 'slt', message: HEAP },
] as const)('with the wrong signedness in $unit, Yosys finds a run that breaks its invariant', (fault) => {
  const netlist = smallChip(fault.message === HEAP ? 'the copier' : 'interrupts');
  const { scopes, cells, assertions } = netlist;
  const comparators = cells.filter(({ op, scope }) => op === fault.right && scopes[scope].component === fault.unit);
  expect(comparators).toHaveLength(1);
  const broken = {
    ...netlist,
    cells: cells.map((cell) => (cell === comparators[0] ? { ...cell, op: fault.wrong } : cell)),
    assertions: assertions.filter(({ message }) => message === fault.message),
  };
  // A run from power-on shows the invariant to be false, where a failed induction step would leave it only unproved.
  expect(sat('yosys', broken, '-tempinduct-baseonly -maxsteps 14')).toContain('model found for base case: FAIL!');
});

test('a copier that forgets a stack pointer fails its proof', () => {
  const netlist = smallChip('the copier');
  const { cell } = netlist.signals.find(({ name, kind }) => name === 'tainted' && kind === 'register')!;
  const registers = netlist.registers.map((each) => (each.cell === cell ? { ...each, next: cell } : each));
  // One step proves the true copier, and each further one would take minutes to fail.
  expect(sat('yosys', { ...netlist, registers }, '-tempinduct -maxsteps 1')).toContain('proof failed');
});
