import { all, any, cat, memory, mux, priority, select, uint, when, widthFor } from '../../language/index.ts';
import type { Bit, Condition, Like, UInt, ValueOf } from '../../language/index.ts';
import { lineRam, tagRam, type Geometry } from './geometry.ts';
import { Word } from './ports.ts';

type Tag = ValueOf<Geometry['Tag']>;

interface Lookup {
  /** Whether to read the RAMs at `next`, for use in the next cycle. */
  readonly enable: Condition;
  readonly next: Word;
  /** What is looked for now. It is in the set that was read last. */
  readonly address: Word;
}

/** The RAMs of a set-associative cache, built in the current component. */
export interface Ways {
  readonly hit: Bit;
  /** For each way. */
  readonly hits: readonly Bit[];
  readonly hitWay: UInt;
  readonly hitWord: Word;
  /** The way to replace, in the set that was read. */
  readonly victim: UInt;
  tagIn(way: UInt): Tag;
  wordIn(way: UInt): Word;
  /** Makes the way that hit the most recently used. */
  touch(): void;
  /** Each of these is a write port, so call it once. */
  writeTag(inWay: (way: number) => Condition, address: Word, tag: Like<Tag>): void;
  writeWord(way: UInt, address: Word, data: Word, lanes?: UInt): void;
}

export function cacheWays(geometry: Geometry, { enable, next, address }: Lookup): Ways {
  const port = { enable, transparent: true };
  const Way = uint(widthFor(geometry.ways));
  const tagRams = geometry.eachWay((way) => memory(tagRam(way), geometry.Tag, geometry.sets));
  const lineRams = geometry.eachWay((way) => memory(lineRam(way), Word, geometry.wayWords));
  const tags = tagRams.map((ram, way) => ram.readSync(`tag${way}`, geometry.setOf(next), port));
  const words = lineRams.map((ram, way) => ram.readSync(`word${way}`, geometry.wordOf(next), port));
  const hits = tags.map(({ valid, tag }) => all(valid, tag.eq(geometry.tagOf(address))));
  const ofHit = <V extends UInt>(values: readonly V[]): V =>
    priority(
      values.slice(1).map((value, i) => [hits[i + 1], value] as const),
      values[0],
    );
  const hitWay = ofHit(geometry.eachWay((way) => Way.of(way))).named('hitWay');
  const alone = geometry.ways === 1;
  return {
    hit: any(...hits).named('hit'),
    hits,
    hitWay,
    hitWord: ofHit(words),
    ...(alone ? { victim: Way.of(0), touch: () => {} } : replacement(geometry, { enable, next, address }, hitWay)),
    tagIn: (way) => (alone ? tags[0] : select(way, tags)),
    wordIn: (way) => (alone ? words[0] : select(way, words)),
    writeTag(inWay, at, tag) {
      tagRams.forEach((ram, way) => when(inWay(way), () => ram.write(geometry.setOf(at), tag)));
    },
    writeWord(chosen, at, data, lanes) {
      lineRams.forEach((ram, way) => when(chosen.eq(way), () => ram.write(geometry.wordOf(at), data, lanes)));
    },
  };
}

/**
 * Tree pseudo-LRU, which for two ways is true LRU. Node n of a set's tree has children 2n and 2n + 1, and its bit says
 * which of them was used less recently.
 */
function replacement(geometry: Geometry, lookup: Lookup, hitWay: UInt): Pick<Ways, 'victim' | 'touch'> {
  const { ways, sets } = geometry;
  const levels = Math.log2(ways);
  const trees = memory('trees', uint(ways - 1), sets);
  const tree = trees.readSync('tree', geometry.setOf(lookup.next), { enable: lookup.enable, transparent: true });
  const leafUnder = (node: number): UInt =>
    node >= ways ? uint(levels).of(node - ways) : mux(tree.bit(node - 1), leafUnder(2 * node + 1), leafUnder(2 * node));
  const nodes = Array.from({ length: ways - 1 }, (_, i) => {
    const depth = Math.floor(Math.log2(i + 1));
    const away = hitWay.bit(levels - 1 - depth).not();
    return depth === 0 ? away : mux(hitWay.high(depth).eq(i + 1 - 2 ** depth), away, tree.bit(i));
  });
  return {
    victim: leafUnder(1),
    touch: () => trees.write(geometry.setOf(lookup.address), cat(...nodes.toReversed())),
  };
}
