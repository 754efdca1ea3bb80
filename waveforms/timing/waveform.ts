import { UserError } from '../../hdl/errors/user-error.ts';
import type { Enumeration } from '../../hdl/language/netlist/netlist.ts';

/** Names a value. `undefined` leaves it to the default, and the empty string says that the value does not matter. */
export type Namer = (bits: bigint, cycle: number) => string | undefined;

/** One signal over a window of cycles. */
export interface Trace {
  readonly name: string;
  readonly width: number;
  /** The unsigned bits in each cycle. */
  readonly values: readonly bigint[];
  readonly signed?: boolean;
  readonly enumeration?: Enumeration;
  readonly namer?: Namer;
}

/** Some signals over the same consecutive cycles. */
export interface Waveform {
  readonly firstCycle: number;
  readonly traces: readonly Trace[];
}

/** A trace as it is drawn. A single bit without names is a `level`, whose labels are `0` and `1`. */
export interface Row {
  readonly name: string;
  readonly kind: 'level' | 'bus';
  readonly labels: readonly string[];
}

export function rowsOf({ firstCycle, traces }: Waveform): Row[] {
  return traces.map((trace) => {
    const { name, width, values, enumeration, namer } = trace;
    if (values.length !== traces[0].values.length) {
      const [first] = traces;
      throw new UserError(`\`${name}\` has ${values.length} cycles, but \`${first.name}\` has ${first.values.length}`);
    }
    if (width === 1 && !enumeration && !namer)
      return { name: oneLine(name), kind: 'level', labels: values.map(String) };
    const labels = values.map((bits, i) => oneLine(namer?.(bits, firstCycle + i) ?? defaultLabel(trace, bits)));
    return { name: oneLine(name), kind: 'bus', labels };
  });
}

/** Counts and small codes are easier to read in decimal, addresses and words in hexadecimal. */
function defaultLabel({ width, signed, enumeration }: Trace, bits: bigint): string {
  const member = Object.entries(enumeration?.codes ?? {}).find(([, code]) => BigInt(code) === bits);
  if (member) return member[0];
  if (signed) return String(BigInt.asIntN(width, bits));
  return width <= 8 || bits < 10n ? String(bits) : `0x${bits.toString(16)}`;
}

/** A control character would break a terminal's columns, and XML does not allow one. */
function oneLine(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
