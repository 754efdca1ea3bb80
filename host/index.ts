/**
 * All that the command line does, as typed functions, which docs/command-line.md describes. The type of each parameter,
 * result and member is here too, but not one that is only extended.
 */
export { VerilatedBench, type VerilatedOptions } from '../emulator/engines/verilator/bench.ts';
export {
  buildWithVerilator,
  type VerilatorBuild,
  type VerilatorOptions,
} from '../emulator/engines/verilator/verilate.ts';
export type { Words } from '../emulator/engines/rtl/simulation.ts';
export { CapturedStreams } from '../emulator/process/streams.ts';
export type { CycleKind } from '../hdl/processor/architecture/cycles.ts';
export type { Activity, TrapCause } from '../hdl/processor/architecture/traps.ts';
export type { Units } from '../hdl/processor/architecture/units.ts';
export { UserError } from '../hdl/errors/user-error.ts';
export type { CacheParameters, SystemParameters } from '../hdl/processor/parts/parameters.ts';
export { compare, type CompareOptions, type Comparison, type ComparisonRow } from './compare/comparison.ts';
export type { ProgramOutput } from './compare/job.ts';
export type { SweepProgram } from './compare/plan.ts';
export { drawCharts, type Chart } from './compare/report/charts.ts';
export type { Format } from './compare/report/format-names.ts';
export { formatComparison } from './compare/report/formats.ts';
export { htmlReport, type PageOptions } from './compare/report/html.ts';
export type { SlurmOptions } from './compare/slurm/array.ts';
export { sweep, type Progress, type Sweep, type SweepOptions, type SweepRow } from './compare/sweep.ts';
export type { Variations } from './options/variations.ts';
export { emit, type EmitOptions, type Language } from './hardware/emit.ts';
export { formatSynthesis } from './hardware/format.ts';
export { synthDesign, type Measurement, type SynthDesignOptions } from './hardware/measure.ts';
export { hardwareOf, type Hardware, type HardwareOptions } from './hardware/options.ts';
export { timeChips, type ChipTiming, type ChipToTime, type TimingOptions } from './hardware/time-chips.ts';
export { synth, type Synthesis, type SynthesisRow, type SynthOptions } from './hardware/synth.ts';
export { build } from './program/compile-source.ts';
export { formatEvictionReport, type EvictionLine } from './trace/eviction-report.ts';
export { microcodeListing } from './hardware/microcode.ts';
export type { Config } from './options/config.ts';
export type { CompilerOptions, Settings, SharedOptions } from './options/table.ts';
export type { RunOptions } from './run/run.ts';
export type { Cause, Ending, Statistics } from './run/statistics.ts';
export type { ProgramStreams } from './run/streams.ts';
export { formatSummary } from './run/summary.ts';
export { formatBacktrace, formatRegisters, type BacktraceEntry, type Whereabouts } from './run/whereabouts.ts';
export type { Compiled } from './scheme/compiler/compile.ts';
export type { EvictionReason } from './scheme/compiler/program-info.ts';
export type { Location } from './source/location.ts';
export type { Source } from './source/sources.ts';
export { STUDY_NAMES, type StudyName } from './studies/catalogue.ts';
export type { Interval } from './studies/estimates.ts';
export { formatStudy } from './studies/format.ts';
export type { StudyOptions } from './studies/laboratory.ts';
export { study, type StudyResult } from './studies/perform.ts';
export type { Claim, FigureTable } from './studies/study.ts';
export type { Captured } from './trace/analyser.ts';
export { formatProfile, type ProfileLine } from './trace/profile.ts';
export type { EventName } from './options/triggers.ts';
export type { TrapEvent } from './trace/trap-events.ts';
export { run, type RunResult } from './watched-run.ts';
