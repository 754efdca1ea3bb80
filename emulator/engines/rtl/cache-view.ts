/** Where a cache on the board keeps its copies of a word. */
import { type Netlist } from '../../../hdl/language/index.ts';
import { pathOf } from '../../../hdl/language/netlist/paths.ts';
import { absentRam, BUFFER_RAM, Geometry, lineRam, tagRam } from '../../../hdl/processor/memory/geometry.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { PartError, partsIn, PLACES } from '../../../hdl/processor/parts/part.ts';
import type { BoardSimulation, Words } from './simulation.ts';

/** One word of one of the board's memories. */
export type Place = readonly [words: Words, index: number];

type CacheName = 'instructionCache' | 'dataCache';

interface CacheMemories {
  readonly ways: readonly { readonly tags: string; readonly lines: string; readonly absent?: string }[];
  readonly buffer?: string;
}

/** They may lie deeper than their place, where a part wraps another. */
export function cacheMemories(netlist: Netlist, machine: SystemParameters, cache: CacheName): CacheMemories {
  const inside = netlist.memories
    .map((memory) => pathOf(netlist, memory))
    .filter((path) => path.startsWith(`${PLACES[cache]}.`));
  const tags = inside.find((path) => path.endsWith(`.${tagRam(0)}`));
  if (tags === undefined) {
    throw new PartError(
      partsIn(machine, cache)[0],
      'it must keep its lines in `cacheWays`, where the host looks for them',
    );
  }
  const beside = (name: string): string => tags.slice(0, -tagRam(0).length) + name;
  const overlaps = inside.includes(beside(absentRam(0))) && inside.includes(beside(BUFFER_RAM));
  return {
    ways: new Geometry(machine[cache]).eachWay((way) => ({
      tags: beside(tagRam(way)),
      lines: beside(lineRam(way)),
      ...(overlaps && { absent: beside(absentRam(way)) }),
    })),
    buffer: overlaps ? beside(BUFFER_RAM) : undefined,
  };
}

/** Finds a word's copies, the newest first. */
export function searcher(
  board: BoardSimulation,
  machine: SystemParameters,
  cache: CacheName,
): (address: number) => Place[] {
  const { Tag, tagShift, sets, lineBytes, lineWords, wayWords } = new Geometry(machine[cache]);
  const [valid, dirty, tagUnit] = [{ valid: 1 }, { dirty: 1 }, { tag: 1 }].map((tag) => Number(Tag.encode(tag)));
  const memories = cacheMemories(board.netlist, machine, cache);
  const wordsOf = (path?: string): Words | undefined => (path === undefined ? undefined : board.memory(path).words);
  const ways = memories.ways.map(
    ({ tags, lines, absent }) => [wordsOf(tags)!, wordsOf(lines)!, wordsOf(absent)] as const,
  );
  const buffer = wordsOf(memories.buffer);
  const maskWords = Math.ceil(lineWords / 32);
  return (address) => {
    const wanted = (address >>> tagShift) * tagUnit + valid;
    const [set, word] = [Math.floor(address / lineBytes) % sets, address >>> 2];
    const place = word % lineWords;
    const [, lines, absent] = ways.find(([tags]) => tags[set] === wanted || tags[set] === wanted + dirty) ?? [];
    const lacks = absent && (absent[set * maskWords + (place >>> 5)] >>> place) & 1;
    const copies: Place[] = lines && !lacks ? [[lines, word % wayWords]] : [];
    if (buffer?.[2 * place] === 2 * word + 1) copies.push([buffer, 2 * place + 1]);
    return copies;
  };
}
