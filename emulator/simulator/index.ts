/** The netlist simulators, behind one test bench. docs/language.md teaches it. */
export type { VcdOptions } from '../../waveforms/vcd/writer.ts';
export type { HostValue } from './host-values.ts';
export type { MemoryView } from './memory-view.ts';
export { AssertionFailure, TestBench } from './test-bench.ts';
export type { BenchOptions, Recording, Snapshot } from './test-bench.ts';
