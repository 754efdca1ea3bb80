/** What watches a run without changing it. */
import { TroChecker } from '../../emulator/observers/tro-checker.ts';
import type { Observer } from '../../emulator/engines/isa.ts';
import type { Recording } from '../../emulator/simulator/index.ts';
import type { Captured } from '../trace/analyser.ts';
import type { ProfileLine } from '../trace/profile.ts';
import { CodeMap } from '../program/code-map.ts';
import type { Machine, StartedEngine } from './engines.ts';
import { evictionReport, trackAllocations, type EvictionLine } from '../trace/eviction-report.ts';
import { TRACE_OPTIONS, type Options } from '../options/table.ts';
import type { ExecutableProgram } from '../program/program.ts';

/** What the instruments add to the result of a run. */
export interface Findings {
  readonly evictions?: readonly EvictionLine[];
  /** Absent if the trigger never fired. */
  readonly captured?: Captured;
  readonly profile?: readonly ProfileLine[];
}

/** It is closed however the run ends. */
export interface Attachment extends Recording {
  /** What the host is to drive in place of the engine that was given. */
  readonly engine?: StartedEngine;
  /** Called once, after `close`. */
  findings?(): Findings;
}

export interface Instrument {
  /** Hears of each step of the instruction-level model. */
  readonly observer?: Observer;
  /** The files that it will write. */
  readonly outputs?: readonly (string | undefined)[];
  /** Called before the first cycle. */
  attach?(engine: StartedEngine, machine: Machine): Attachment | Promise<Attachment>;
}

/** `configure` has made sure that the engine and the program have what each one needs. */
export async function instrumentsFor(
  options: Options,
  program: ExecutableProgram,
  warn: (message: string) => void,
): Promise<Instrument[]> {
  const instruments: Instrument[] = [];
  if (TRACE_OPTIONS.some((name) => options[name])) {
    const { tracers } = await import('../trace/tracers.ts');
    instruments.push(...tracers(options, program, warn));
  }
  if (options.checkTro) instruments.push({ observer: new TroChecker() });
  if (options.evictionReport) {
    const observer = trackAllocations(program.info!);
    const findings = (): Findings => ({ evictions: evictionReport(new CodeMap(program), observer.sites) });
    instruments.push({ observer, attach: () => ({ close() {}, findings }) });
  }
  return instruments;
}
