import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import type { Microcode } from '../../microcode/index.ts';
import { TestBench, type BenchOptions } from '../simulator/index.ts';
import { digest } from '../tools/cache.ts';
import type { Image } from './engine.ts';
import { BoardEngine } from './rtl/board-engine.ts';
import { boardNetlist } from './rtl/board-netlist.ts';
import { preset } from './rtl/preset.ts';

export interface RtlOptions {
  /** The standard routines by default. */
  readonly microcode?: Microcode;
  readonly simulator?: BenchOptions['engine'];
  readonly sampling?: BenchOptions['sampling'];
}

/** The hardware, on our own simulator. */
export class RtlEngine extends BoardEngine<TestBench> {
  constructor(parameters: SystemParameters, image: Image, { microcode, simulator, sampling }: RtlOptions = {}) {
    const options = { engine: simulator, sampling, workload: workloadOf(image) };
    super(new TestBench(boardNetlist(parameters, microcode), options), parameters, image);
    if (image.checkpoint) preset(this.bench, parameters, image.checkpoint);
  }
}

/** A program is known by its instructions. */
function workloadOf({ segments, entry }: Image): string | undefined {
  const text = segments.find(({ address, size }) => address <= entry && entry < address + size);
  return text && digest(text.bytes);
}
