/** A run with the instruments that its options ask for. */
import { TRACE_OPTIONS } from './options/table.ts';
import { CodeMap } from './program/code-map.ts';
import type { Instrument } from './run/instruments.ts';
import { runWith, type RunOptions, type RunOutcome } from './run/run.ts';
import type { Source } from './source/sources.ts';
import { evictionReport, feedbackSaver, trackAllocations, type EvictionLine } from './trace/eviction-report.ts';
import type { Traced } from './trace/tracers.ts';

interface Findings extends Traced {
  readonly evictions?: readonly EvictionLine[];
}

export interface RunResult extends RunOutcome, Findings {}

/**
 * Runs Scheme source or a static PowerPC executable. A fault of the running program is a result, with status 70.
 * @throws UserError for a bad option, source or executable, and for an output that cannot be written.
 */
export function run(source: Source, runOptions: RunOptions = {}): Promise<RunResult> {
  const { onListening, ...options } = runOptions;
  return runWith<Findings>(source, options, async (program) => {
    const instruments: Instrument<Findings>[] = [];
    if (TRACE_OPTIONS.some((name) => options[name])) {
      const { tracers } = await import('./trace/tracers.ts');
      instruments.push(...tracers(options, program, options.onWarning ?? (() => {})));
    }
    if (options.evictionReport) {
      const observer = trackAllocations(program.info!);
      const findings = (): Findings => ({ evictions: evictionReport(new CodeMap(program), observer.sites) });
      instruments.push({ observer, attach: () => ({ close() {}, findings }) });
    }
    if (options.saveFeedback) instruments.push(feedbackSaver(options.saveFeedback, program.info!));
    if (options.gdb !== undefined) {
      const { gdbServer } = await import('./debug/server.ts');
      instruments.push(gdbServer(program, { ...options, port: options.gdb, onListening }));
    }
    return instruments;
  });
}
