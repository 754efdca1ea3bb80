import { elaborate, type Netlist } from '../../../hdl/language/index.ts';
import { board } from '../../../hdl/processor/system/board.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { standardMicrocode, type Microcode } from '../../../microcode/index.ts';

/** Each holds a few megabytes, with its compiled code. */
const MOST_KEPT = 6;

/** The latest used comes last. `sources` are what the key cannot tell apart. */
const kept = new Map<string, { sources: readonly object[]; netlist: Netlist }>();

/** The board's netlist. Runs on the same machine get the same object, and so share what is compiled from it. */
export function boardNetlist(parameters: SystemParameters, microcode: Microcode = standardMicrocode()): Netlist {
  const key = JSON.stringify(parameters);
  const sources = [microcode, ...(parameters.parts ?? [])];
  const earlier = kept.get(key);
  const isSame = earlier?.sources.every((source, i) => source === sources[i]);
  const netlist = isSame ? earlier!.netlist : elaborate(board(parameters, microcode));
  kept.delete(key);
  kept.set(key, { sources, netlist });
  if (kept.size > MOST_KEPT) kept.delete(kept.keys().next().value!);
  return netlist;
}
