/** What tells one netlist from another, in any process. */
import type { Netlist } from '../../hdl/language/netlist/netlist.ts';
import { digest } from '../tools/cache.ts';

const fingerprints = new WeakMap<Netlist, () => string>();

/** Places in the source are left out, since they change with the working folder and with any edit of a comment. */
export function fingerprintOf(netlist: Netlist): string {
  if (!fingerprints.has(netlist)) {
    const plain = (key: string, value: unknown): unknown =>
      typeof value === 'bigint' ? value.toString(16) : key === 'location' ? undefined : value;
    withFingerprint(netlist, digest(JSON.stringify(netlist, plain)));
  }
  return fingerprints.get(netlist)!();
}

/** For a netlist that was saved with its fingerprint. */
export function withFingerprint(netlist: Netlist, fingerprint: string): Netlist {
  fingerprints.set(netlist, () => fingerprint);
  return netlist;
}

/** Notes that `netlist` follows from `original` and from `how` alone, which spares reading all of it again. */
export function derived<N extends Netlist>(netlist: N, original: Netlist, how: string): N {
  if (netlist !== original) fingerprints.set(netlist, () => digest(`${fingerprintOf(original)} ${how}`));
  return netlist;
}
