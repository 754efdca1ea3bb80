import { elaborate } from '../../hdl/index.ts';
import { board } from '../../hdl/system/board.ts';
import type { SystemParameters } from '../../hdl/system/parameters.ts';
import { standardMicrocode, type Microcode } from '../../microcode/index.ts';
import { TestBench, type BenchOptions } from '../simulator/index.ts';
import type { Image } from './engine.ts';
import { BoardEngine } from './rtl/board-engine.ts';

export interface RtlOptions {
  /** The standard routines by default. */
  readonly microcode?: Microcode;
  readonly simulator?: BenchOptions['engine'];
}

/** The hardware, on our own simulator. */
export class RtlEngine extends BoardEngine<TestBench> {
  constructor(parameters: SystemParameters, image: Image, { microcode, simulator }: RtlOptions = {}) {
    const netlist = elaborate(board(parameters, microcode ?? standardMicrocode()));
    super(new TestBench(netlist, { engine: simulator }), parameters, image);
  }
}
