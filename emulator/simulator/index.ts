/** The netlist simulators, behind one test bench, and the ways to look at a run. docs/language.md teaches it. */
export type { TimingOptions } from '../../waveforms/timing/pages.ts';
export { svgWaveform } from '../../waveforms/timing/svg.ts';
export { textWaveform } from '../../waveforms/timing/text.ts';
export type { Namer, Trace, Waveform } from '../../waveforms/timing/waveform.ts';
export type { VcdOptions, VcdProgress } from '../../waveforms/vcd/writer.ts';
export { capture } from './capture.ts';
export type { Capture, Probe, Recordable } from './capture.ts';
export type { Sampling } from './compiler/modes/stepper.ts';
export type { Condition as BenchCondition } from './conditions.ts';
export type { HostValue } from './host-values.ts';
export type { MemoryView } from './memory-view.ts';
export { AssertionFailure, TestBench } from './test-bench.ts';
export type { BenchOptions, Coverage, Recording, Snapshot } from './test-bench.ts';
export type { TraceOptions } from './tracing/dump.ts';
