import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { CYCLE_TIME } from '../../../waveforms/vcd/writer.ts';

export interface Dump {
  /** Dotted paths below the top module, without the clock. */
  readonly names: readonly string[];
  /** For each cycle, the binary digits of each variable, without leading zeros. */
  readonly cycles: ReadonlyMap<number, readonly string[]>;
}

/** Reads the cycles from `first` on. vcd-parser is far too slow for more than a few signals. */
export function readDump(file: string, { first = 0, last = Infinity, cycleTime = CYCLE_TIME } = {}): Dump {
  const bytes = readFileSync(file);
  const [header, body] = (file.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().split('$enddefinitions $end');
  const scopes: string[] = [];
  const variables: { name: string; code: string }[] = [];
  for (const [keyword, , scope, code, name] of header.split('\n').map((line) => line.trim().split(/\s+/))) {
    if (keyword === '$scope') scopes.push(scope);
    else if (keyword === '$upscope') scopes.pop();
    else if (keyword === '$var' && name !== 'clock')
      variables.push({ name: [...scopes.slice(1), name].join('.'), code });
  }

  const values = new Map<string, string>();
  const cycles = new Map<number, string[]>();
  let cycle = -1;
  const sample = () => {
    if (Number.isInteger(cycle) && first <= cycle && cycle <= last) {
      cycles.set(
        cycle,
        variables.map(({ code }) => values.get(code)!.replace(/^0+(?=.)/, '')),
      );
    }
  };
  for (const line of body.split('\n')) {
    if (line[0] === '#') {
      sample();
      cycle = Number(line.slice(1)) / cycleTime;
    } else if (line[0] === 'b') values.set(line.slice(line.indexOf(' ') + 1), line.slice(1, line.indexOf(' ')));
    else if (/^[01z]/.test(line)) values.set(line.slice(1), line[0]);
  }
  return { names: variables.map(({ name }) => name), cycles };
}
