import { UserError } from '../../hdl/errors/user-error.ts';
import type { Namer, Waveform } from '../../waveforms/timing/waveform.ts';
import { Directory } from './directory.ts';
import { joinWords, wordsFor } from './storage.ts';
import type { Recording, TestBench } from './test-bench.ts';

/** A signal's path, with the name to show in its place and a function that names its values. */
export interface Probe {
  readonly path: string;
  readonly name?: string;
  readonly namer?: Namer;
  /** A one-bit signal. While it is low, the value does not matter and is not shown. */
  readonly when?: string;
}

export type Recordable = Pick<TestBench, 'netlist' | 'cycle' | 'record'>;

export interface Capture extends Recording {
  /** The cycles clocked since the capture began, or the last of them that it keeps. */
  waveform(): Waveform;
}

/**
 * Records signals for `textWaveform` or `svgWaveform`. The path of a struct or an instance stands for all the signals
 * in it. Only the last `keep` cycles are held, and a `restore` of the bench starts the window afresh.
 */
export function capture(bench: Recordable, probes: readonly (string | Probe)[], keep = 1000): Capture {
  if (!Number.isInteger(keep) || keep < 1) throw new UserError(`cannot keep ${keep} cycles of a waveform`);
  const directory = new Directory(bench.netlist);
  const expand = ({ path, name = path, ...rest }: Probe): (Probe & { name: string })[] => {
    const fields = directory.fields(path);
    if (fields.length === 0) return [{ path, name, ...rest }];
    return fields.flatMap((field) => expand({ path: `${path}.${field}`, name: `${name}.${field}`, ...rest }));
  };
  const chosen = probes.flatMap((probe) => expand(typeof probe === 'string' ? { path: probe } : probe));

  const ring: Uint32Array[] = [];
  let [begin, end] = [bench.cycle, bench.cycle];
  const paths = chosen.flatMap(({ path, when }) => (when === undefined ? [path] : [path, when]));
  for (const { when } of chosen) if (when !== undefined) directory.condition(when);
  const { close } = bench.record(paths, (row, cycle) => {
    if (cycle !== end) begin = cycle;
    (ring[(cycle - begin) % keep] ??= new Uint32Array(row.length)).set(row);
    end = cycle + 1;
  });

  function waveform(): Waveform {
    const firstCycle = Math.max(begin, end - keep);
    const rows = Array.from({ length: end - firstCycle }, (_, i) => ring[(firstCycle - begin + i) % keep]);
    let word = 0;
    const traces = chosen.map(({ path, name, namer, when }) => {
      const { cell, signed, enumeration } = directory.signal(path);
      const { width } = bench.netlist.cells[cell];
      const [from, to] = [word, (word += wordsFor(width))];
      const values = rows.map((row) => joinWords(row.subarray(from, to)));
      const trace = { name, width, values, signed, enumeration, namer };
      if (when === undefined) return trace;
      const gate = word++;
      const gated: Namer = (bits, cycle) => (rows[cycle - firstCycle][gate] ? namer?.(bits, cycle) : '');
      return { ...trace, namer: gated };
    });
    return { firstCycle, traces };
  }

  return { waveform, close };
}
