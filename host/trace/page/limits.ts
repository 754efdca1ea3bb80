/** The headings of the stack and the heap, and the limits that they grow towards. */
import { STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { heapLayout } from '../../scheme/compiler/link/heap.ts';
import { STRATEGIES } from '../../scheme/compiler/strategies/index.ts';
import type { Target } from '../../scheme/compiler/target.ts';
import type { Film, Register, Track, Value } from './film.ts';
import type { Words } from './words.ts';

/** `hardwareLimit` is the coprocessor's `stackLimit`. A program that is not Scheme has no target. */
export function columnsOf(
  registers: readonly Register[],
  hardwareLimit: Track<Value>,
  words: Words,
  target?: Target,
): Film['columns'] {
  const [stack, bound, heap, heapLimit] = (['stack', 'stackBase', 'heapPointer', 'heapLimit'] as const).map(
    (role) => registers[REGISTERS[role]],
  );
  if (!target) {
    return {
      stack: { title: 'Stack', whenEmpty: 'No frames', pointer: stack.name },
      heap: { title: 'Other memory', whenEmpty: 'Nothing here is in use just now' },
    };
  }
  const { strategy, stackCache, overflow } = target;
  const { boundsFrames, runsInHeap, reusesFrames } = STRATEGIES[strategy];
  const inCache = boundsFrames && !runsInHeap;
  const hasStack = boundsFrames || reusesFrames;
  const { area, areaEnd } = heapLayout(target);
  // In the cache, software tests only the sign of r1.
  const softwareLimit = inCache ? { cycles: [-1], values: [words.read(STACK_ADDRESS, 'address')] } : bound.values;
  const limit = {
    values: overflow === 'hardware' ? hardwareLimit : softwareLimit,
    bytes: boundsFrames ? stackCache : areaEnd - area,
  };
  return {
    stack: {
      title: inCache ? 'Stack cache' : 'Stack',
      whenEmpty: hasStack ? 'No frames' : `The ${strategy} strategy keeps its frames in the heap`,
      ...(hasStack && { pointer: stack.name, limit }),
    },
    heap: {
      title: 'Heap',
      whenEmpty: 'Nothing here is in use just now',
      pointer: heap.name,
      limit: { values: heapLimit.values },
    },
  };
}
