import { UserError } from '../../hdl/errors/user-error.ts';
import type { Namer, Waveform } from '../../waveforms/timing/waveform.ts';
import { Directory } from './directory.ts';
import { wordsFor } from './storage.ts';
import type { Recording, TestBench } from './test-bench.ts';

/** A signal's path, with the name to show in its place and a function that names its values. */
export interface Probe {
  readonly path: string;
  readonly name?: string;
  readonly namer?: Namer;
}

export interface Capture extends Recording {
  /** The cycles clocked since the capture began, or the last of them that it keeps. */
  waveform(): Waveform;
}

/**
 * Records signals for `textWaveform` or `svgWaveform`. The path of a struct or an instance stands for all the signals
 * in it. Only the last `keep` cycles are held, and a `restore` of the bench starts the window afresh.
 */
export function capture(bench: TestBench, probes: readonly (string | Probe)[], keep = 1000): Capture {
  if (!Number.isInteger(keep) || keep < 1) throw new UserError(`cannot keep ${keep} cycles of a waveform`);
  const directory = new Directory(bench.netlist);
  const expand = ({ path, name = path, namer }: Probe): (Probe & { name: string })[] => {
    const fields = directory.fields(path);
    if (fields.length === 0) return [{ path, name, namer }];
    return fields.flatMap((field) => expand({ path: `${path}.${field}`, name: `${name}.${field}`, namer }));
  };
  const chosen = probes.flatMap((probe) => expand(typeof probe === 'string' ? { path: probe } : probe));

  const ring: Uint32Array[] = [];
  let [begin, end] = [bench.cycle, bench.cycle];
  const paths = chosen.map(({ path }) => path);
  const { close } = bench.record(paths, (row, cycle) => {
    if (cycle !== end) begin = cycle;
    (ring[(cycle - begin) % keep] ??= new Uint32Array(row.length)).set(row);
    end = cycle + 1;
  });

  function waveform(): Waveform {
    const firstCycle = Math.max(begin, end - keep);
    const rows = Array.from({ length: end - firstCycle }, (_, i) => ring[(firstCycle - begin + i) % keep]);
    let word = 0;
    const traces = chosen.map(({ path, name, namer }) => {
      const { cell, signed, enumeration } = directory.signal(path);
      const { width } = bench.netlist.cells[cell];
      const [from, to] = [word, (word += wordsFor(width))];
      const values = rows.map((row) =>
        row.subarray(from, to).reduceRight((high, low) => (high << 32n) | BigInt(low), 0n),
      );
      return { name, width, values, signed, enumeration, namer };
    });
    return { firstCycle, traces };
  }

  return { waveform, close };
}
