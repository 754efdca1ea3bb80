/** Walks a Scheme program's continuation, from any instruction and under any strategy. */
import { STACK_FRAME } from '../../../hdl/processor/architecture/frames.ts';
import { VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import type { Stopped, Unwinder } from '../../elf/callers.ts';
import type { StrategyName } from '../compiler/strategies/index.ts';
import { CHAINS, frameStatesOf, HEAP_CHAIN, type FrameState } from './frame-states.ts';
import { instructionReader, proceduresOf, type SchemeExecutable } from './procedures.ts';

/** Where the frames lie that an object in the continuation stands for, as chunks.scm and segments.scm have it. */
type RunOfFrames = (object: number, machine: Stopped) => number;
const inChunk: RunOfFrames = (chunk) => chunk + 16;
const inSegment: RunOfFrames = (record, { word }) => word(record + 12);

const RUNS: Readonly<Partial<Record<StrategyName, RunOfFrames>>> = {
  stack: inChunk,
  chunked: inChunk,
  hdb: inSegment,
  'one-shot': inSegment,
};

export function schemeUnwinder(program: SchemeExecutable): Unwinder {
  const { strategy } = program.info.target;
  const [running, run] = [CHAINS[strategy], RUNS[strategy]];
  const chain = running ?? HEAP_CHAIN;
  const stateAt = stateFinder(program);

  return function* (machine) {
    const { general, link, word } = machine;
    const untagged = (pointer: number): number => (pointer & ~chain.tagMask) >>> 0;
    /** Absent once the walk has come to frames that were spilled one by one. */
    let stack: number | undefined = general[REGISTERS.stack];
    let older = untagged(general[REGISTERS.continuation]);
    const isChained = (): boolean =>
      running !== undefined || (strategy === 'stack-heap' && stack === general[REGISTERS.stackBase]);

    for (let state = stateAt(machine.pc); state;) {
      const { returnAddress: place, bytes, chained } = state;
      let returnAddress = place === 'link' ? link : place === 'frame' ? undefined : general[place];
      if (isChained()) {
        returnAddress ??= word(older + chain.resume);
        if (running ? chained : place === 'frame') older = untagged(word(older + chain.next));
      } else if (stack !== undefined) {
        returnAddress ??= word(stack + STACK_FRAME.returnAddress);
        stack = bytes === 'held' ? word(stack + STACK_FRAME.link) : stack + bytes;
      }
      let frame = isChained() ? older : stack!;
      if (returnAddress === undefined || returnAddress === VECTORS.bottom) {
        returnAddress = word(older + chain.resume);
        stack = run?.(older, machine);
        frame = stack ?? older;
        older = untagged(word(older + chain.next));
      }
      if (returnAddress === 0) return;
      yield { returnAddress, frame };
      state = stateAt(returnAddress - 4);
    }
  };
}

/** Looks at a procedure only when it is asked about. */
function stateFinder(program: SchemeExecutable): (address: number) => FrameState | undefined {
  const procedures = proceduresOf(program);
  const read = instructionReader(program.executable);
  const states = new Map<number, FrameState | undefined>();
  return (address) => {
    const procedure = states.has(address) ? undefined : procedures.findLast((each) => each.address <= address);
    if (procedure && address % 4 === 0 && address < procedure.address + procedure.bytes) {
      frameStatesOf(program, procedure, read(procedure)).forEach((state, i) =>
        states.set(procedure.address + 4 * i, state),
      );
    }
    return states.get(address);
  };
}
