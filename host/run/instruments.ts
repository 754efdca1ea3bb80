/** What watches a run without changing it. */
import type { Observer } from '../../emulator/engines/isa.ts';
import { TroChecker } from '../../emulator/checks/tro-checker.ts';
import type { Recording } from '../../emulator/simulator/index.ts';
import type { StartedEngine } from './engines.ts';
import { evictionReport, trackAllocations, type EvictionLine } from './eviction-report.ts';
import type { Options } from './options/table.ts';
import type { ExecutableProgram } from './program.ts';

/** What the instruments add to the result of a run. */
export interface Findings {
  readonly evictions?: readonly EvictionLine[];
}

export interface Instrument {
  /** Hears of each step of the instruction-level model. */
  readonly observer?: Observer;
  /** Called before the first cycle. The recording is closed however the run ends. */
  attach?(engine: StartedEngine): Recording;
  findings?(): Findings;
}

/** `configure` has made sure that the engine and the program have what each one needs. */
export function instrumentsFor(options: Options, program: ExecutableProgram): Instrument[] {
  const instruments: Instrument[] = [];
  const { vcd } = options;
  if (vcd !== undefined) instruments.push({ attach: ({ bench }) => bench!.trace(vcd) });
  if (options.checkTro) instruments.push({ observer: new TroChecker() });
  if (options.evictionReport) {
    const observer = trackAllocations(program.info!);
    instruments.push({ observer, findings: () => ({ evictions: evictionReport(program, observer.sites) }) });
  }
  return instruments;
}
