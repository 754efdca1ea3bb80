import type { Netlist } from '../../../hdl/language/index.ts';
import { CYCLE_KINDS } from '../../../hdl/processor/architecture/cycles.ts';
import { isFloatingPoint } from '../../../hdl/processor/architecture/decoding.ts';
import { PAGE_TABLE } from '../../../hdl/processor/architecture/memory-map.ts';
import { StopReason } from '../../../hdl/processor/core/stages.ts';
import { countersIn } from '../../../hdl/processor/parts/counters.ts';
import { KIND_STRIDE } from '../../../hdl/processor/system/monitor.ts';
import type { SystemParameters } from '../../../hdl/processor/parts/parameters.ts';
import { MEMORIES, SIGNALS } from '../../../hdl/processor/system/signals.ts';
import { loadSegments, type ByteMemory } from '../../process/memory.ts';
import type { Return } from '../../process/system-calls.ts';
import type { Stop } from '../../model/stop.ts';
import { pageOf } from '../../process/pages.ts';
import { byActivity } from '../activity-counters.ts';
import type { Counters, Engine, Image } from '../engine.ts';
import { cacheMemories } from './cache-view.ts';
import { CoherentMemory } from './coherent-memory.ts';
import type { BoardSimulation } from './simulation.ts';

type CyclesByKind = NonNullable<Counters['cycles']>['program'];

/** All that `BoardEngine` reaches inside the board, for a simulator that must know in advance. */
export function hostPaths(parameters: SystemParameters, netlist: Netlist): string[] {
  const { stackMemory, guarded } = parameters;
  const { pc, word } = SIGNALS.stages.writeBack;
  const { registers, main, stack, labels, cycles, entries, heapBytes } = MEMORIES;
  const caches = (['instructionCache', 'dataCache'] as const).map((cache) => cacheMemories(netlist, parameters, cache));
  return [
    ...[pc, word, SIGNALS.stopReason, SIGNALS.wildAddress, registers, main, labels, cycles, entries, heapBytes],
    ...[SIGNALS.longestPause, ...countersIn(netlist).values()],
    ...(guarded ? [MEMORIES.pages, ...Object.values(SIGNALS.guard)] : []),
    ...(stackMemory === 'ram' ? [stack] : []),
    ...caches.flatMap(({ ways, buffer = [] }) => ways.flatMap((way) => Object.values(way)).concat(buffer)),
  ];
}

/** The host's side of the board, for any simulator of it. */
export class BoardEngine<Simulation extends BoardSimulation = BoardSimulation> implements Engine {
  readonly bench: Simulation;
  readonly memory: ByteMemory;
  readonly #guarded: boolean;
  readonly #counters: readonly (readonly [name: string, path: string])[];

  /** Loads the image into a board that has not yet been clocked. */
  constructor(bench: Simulation, parameters: SystemParameters, image: Image) {
    this.bench = bench;
    this.memory = new CoherentMemory(bench, parameters);
    loadSegments(this.memory, parameters.memoryBytes, image.segments, image.file);
    this.#guarded = image.pages !== undefined;
    this.#counters = [...countersIn(bench.netlist)];
    if (image.pages) this.memory.writeBytes(PAGE_TABLE, image.pages);
    const labels = bench.memory(MEMORIES.labels).words;
    image.labels.forEach((label, i) => (labels[i] = label));
    bench.poke(SIGNALS.labelled, Number(image.labels.length > 0));
    bench.poke(SIGNALS.host.entry, image.entry);
    bench.poke(SIGNALS.host.value, image.stackPointer);
  }

  get time(): number {
    return this.bench.cycle;
  }

  run(span: number): Stop | undefined {
    return this.bench.run(span, SIGNALS.stopped) ? this.#stop() : undefined;
  }

  register(number: number): number {
    return this.bench.memory(MEMORIES.registers).words[number];
  }

  /** Takes two cycles, in which the instruction enters the write-back stage and leaves it. */
  finishSystemCall(result?: Return): void {
    const { bench } = this;
    const { resume, returns, value, failed } = SIGNALS.host;
    bench.poke(returns, Number(result !== undefined));
    bench.poke(value, (result?.value ?? 0) >>> 0);
    bench.poke(failed, Number(result?.failed ?? false));
    for (const level of [1, 0]) {
      bench.poke(resume, level);
      bench.step(1);
    }
  }

  counters(): Counters {
    const [cycleCount, entries, heapBytes] = [MEMORIES.cycles, MEMORIES.entries, MEMORIES.heapBytes].map((path) => {
      const { words } = this.bench.memory(path);
      return (index: number) => (words[2 * index + 1] | 0) * 2 ** 32 + words[2 * index];
    });
    const cycles = byActivity(
      (activity) =>
        Object.fromEntries(
          CYCLE_KINDS.map((kind, i) => [kind, cycleCount(activity * KIND_STRIDE + i)]),
        ) as CyclesByKind,
    );
    const instructions = Object.values(cycles).reduce((sum, { execute }) => sum + execute, 0);
    const events = Object.fromEntries(this.#counters.map(([name, path]) => [name, this.bench.peek(path)]));
    const longestPause = this.bench.peek(SIGNALS.longestPause);
    return {
      cycles,
      events,
      longestPause,
      instructions,
      entries: byActivity(entries),
      heapBytes: byActivity(heapBytes),
    };
  }

  close(): void {}

  #stop(): Stop {
    const { bench } = this;
    const { pc, word } = SIGNALS.stages.writeBack;
    const place = { pc: bench.peek(pc), word: bench.peek(word), address: 0 };
    const { faulted, address } = SIGNALS.guard;
    if (this.#guarded && bench.peek(faulted)) return { reason: 'wild-address', ...place, address: bench.peek(address) };
    // A page that is not mapped holds only zeros, which the chip finds illegal.
    const unmapped = this.#guarded && bench.memory(MEMORIES.pages).words[pageOf(place.pc)] === 0;
    switch (unmapped ? 'wildFetch' : StopReason.decode(bench.peek(SIGNALS.stopReason))) {
      case 'systemCall':
        return { reason: 'system-call', ...place };
      case 'trap':
        return { reason: 'trap', ...place };
      case 'wildAddress':
        return { reason: 'wild-address', ...place, address: bench.peek(SIGNALS.wildAddress) };
      case 'wildFetch':
        return { reason: 'wild-fetch', ...place, word: 0, address: place.pc };
      default:
        return { reason: isFloatingPoint(place.word) ? 'floating-point' : 'illegal-instruction', ...place };
    }
  }
}
