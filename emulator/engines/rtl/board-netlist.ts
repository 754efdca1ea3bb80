import { join, relative } from 'node:path';
import { elaborate, type Netlist } from '../../../hdl/language/index.ts';
import { board } from '../../../hdl/processor/system/board.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { standardMicrocode, type Microcode } from '../../../microcode/index.ts';
import { fingerprintOf, withFingerprint } from '../../simulator/fingerprint.ts';
import { CODE_FOLDER } from '../../tools/loaded-version.ts';
import { briefWork } from '../../tools/optimiser.ts';
import { Shelf } from '../../tools/saved.ts';

/** Each holds a few megabytes, with its compiled code. */
const MOST_KEPT = 6;

/** The latest used comes last. `parts` are what the key cannot tell apart. */
const kept = new Map<string, { parts: readonly object[]; netlist: Netlist }>();

const shelf = new Shelf('hdl', 'microcode', 'emulator/engines/rtl');

const briefly = briefWork(4);

interface Saved {
  /** Its places in the source are from `CODE_FOLDER`. */
  readonly netlist: Netlist;
  readonly fingerprint: string;
}

/** The board's netlist. Runs on the same machine get the same object, and so share what is compiled from it. */
export function boardNetlist(parameters: SystemParameters, microcode?: Microcode): Netlist {
  const { parts = [] } = parameters;
  const key = JSON.stringify([parameters, microcode?.words.join(), microcode?.entries]);
  const make = (): Netlist => briefly(() => elaborate(board(parameters, microcode ?? standardMicrocode())));
  const earlier = kept.get(key);
  const isSame = earlier?.parts.every((part, i) => part === parts[i]);
  // A user's part may depend on anything, so only its netlist can show that it has not changed.
  const netlist = isSame ? earlier!.netlist : parts.length > 0 ? make() : savedNetlist(key, make);
  kept.delete(key);
  kept.set(key, { parts, netlist });
  if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value!);
  return netlist;
}

function savedNetlist(key: string, make: () => Netlist): Netlist {
  const saved = shelf.read<Saved>(key);
  if (saved) return withFingerprint(moved(saved.netlist, fromHere), saved.fingerprint);
  const netlist = make();
  const portable = moved(netlist, (location) => relative(CODE_FOLDER, location));
  shelf.write(key, { netlist: portable, fingerprint: fingerprintOf(netlist) } satisfies Saved);
  return netlist;
}

/** As elaborating would give it. */
function fromHere(location: string): string {
  const absolute = join(CODE_FOLDER, location);
  const nearby = relative('.', absolute);
  return nearby.startsWith('..') ? absolute : nearby;
}

function moved(netlist: Netlist, move: (location: string) => string): Netlist {
  const each = <Item extends { location: string }>(item: Item): Item => ({ ...item, location: move(item.location) });
  return { ...netlist, assertions: netlist.assertions.map(each), covers: netlist.covers.map(each) };
}
