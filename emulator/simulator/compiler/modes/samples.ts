import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { SAMPLE_WORDS, type Storage } from '../../storage.ts';
import { linkCode } from '../code.ts';
import { compileSampler } from '../compile.ts';
import { fixedWrite, type Program } from '../effects.ts';
import type { Node } from '../node.ts';
import { Profile, SAMPLE_BITS, SCATTER, Series } from '../profile.ts';
import { Rewrite } from '../rewrite.ts';
import { SampleSet } from '../sample-set.ts';

export interface Probe {
  readonly nodes: readonly Node[];
  /** A word for each node, which is valid until the design moves on. */
  read(): Uint32Array;
}

/** If too many nodes are `wanted`, it has the first of them. */
export function makeProbe(program: Program, wanted: readonly Node[], storage: Storage): Probe {
  const nodes = [...new Set(wanted)].slice(0, SAMPLE_WORDS);
  const { cycle } = linkCode(compileSampler(probeOf(program, nodes, storage), storage), storage)!;
  const words = storage.words.subarray(storage.sample, storage.sample + nodes.length);
  return { nodes, read: () => (cycle(), words) };
}

/** The values of some nodes in a window of samples, and in as many from the lessons before. */
export class Samples {
  readonly #probe: Probe;
  readonly #window: number;
  /** All of one node's values, and then the next's. */
  readonly #table: Uint16Array;
  readonly #count: number;
  #taken = 0;

  /** `earlier` was packed for the same nodes and window. */
  constructor(probe: Probe, window: number, earlier?: Uint8Array) {
    this.#probe = probe;
    this.#window = window;
    this.#count = earlier ? 2 * window : window;
    this.#table = new Uint16Array(this.#count * this.#probe.nodes.length);
    const old = earlier && new Uint16Array(new Uint8Array(inflateRawSync(earlier)).buffer);
    for (const i of old ? this.#probe.nodes.keys() : []) {
      this.#valuesOf(i).set(old!.subarray(i * window, (i + 1) * window), window);
    }
  }

  take(): void {
    const [latest, table, count, sample] = [this.#probe.read(), this.#table, this.#count, this.#taken++];
    for (let i = 0; i < latest.length; i++) table[i * count + sample] = latest[i];
  }

  profile(): Profile {
    const series = new Map(this.#probe.nodes.map((node, i) => [node, new Series(this.#valuesOf(i))]));
    return new Profile(
      SampleSet.where(this.#count, () => true),
      (node) => series.get(node),
    );
  }

  /** One window's worth, so each lesson halves the weight of those before it. */
  pack(): Uint8Array {
    const pairs = new Uint32Array(this.#table.buffer);
    const kept = this.#count === this.#window ? pairs : pairs.filter((_, i) => i % 2 === 0);
    return deflateRawSync(kept, { level: 1 });
  }

  #valuesOf(column: number): Uint16Array {
    return this.#table.subarray(column * this.#count, (column + 1) * this.#count);
  }
}

/** Leaves a word for each node at `storage.sample`, and changes nothing else. */
function probeOf(program: Program, nodes: readonly Node[], storage: Storage): Program {
  const { graph, image } = new Rewrite(program, storage).all();
  const hashOf = (node: Node): Node =>
    graph.slice(graph.binary('mul', graph.zext(node, 64), graph.constant(64, SCATTER)), 64 - SAMPLE_BITS, SAMPLE_BITS);
  const writes = nodes
    .map(image)
    .map((node) => (node.width > SAMPLE_BITS ? hashOf(node) : node))
    .map((value, i) => fixedWrite(graph, graph.constant(1, 1), storage.sample + i, value));
  return { graph, effects: { updates: [], writes } };
}
