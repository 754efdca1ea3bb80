import { HEADER } from '../../../../hdl/processor/architecture/objects.ts';
import type { Strategy } from './strategy.ts';

const TABLE = {
  /** Clinger §4.7: frames move from the stack cache to the heap when they are captured, and come back one by one. */
  incremental: {
    runtime: ['eviction.scm', 'incremental.scm', 'incremental-escapes.scm'],
    checks: ['overflow', 'tro', 'underflow'],
    lazy: 'frame',
    microcode: true,
    generational: true,
    reusesFrames: true,
    boundsFrames: true,
  },
  /** Clinger §4.1: frames are made in the heap, and only the collector disposes of them. */
  gc: {
    runtime: ['linked-frames.scm', 'gc.scm'],
    checks: [],
    generational: true,
    reusesFrames: false,
    boundsFrames: false,
  },
  /** Clinger §4.2: frames have a heap of their own, and a reference count. */
  spaghetti: {
    runtime: ['linked-frames.scm', 'spaghetti.scm'],
    checks: ['overflow'],
    reusesFrames: false,
    boundsFrames: false,
    memory({ heap }) {
      const area = Math.max(2 ** 13, (heap / 16) & -8);
      return { area, promoted: area };
    },
  },
  /** Clinger §4.3: frames of one size are made in the heap, and one that has not been captured goes on a free list. */
  heap: {
    runtime: ['linked-frames.scm', 'heap.scm'],
    checks: ['overflow'],
    reusesFrames: false,
    boundsFrames: false,
    features: ['marked-links'],
  },
  /** Clinger §4.4: the whole continuation is one stack, which a capture copies to the heap and a throw copies back. */
  stack: {
    runtime: ['chunks.scm', 'stack.scm'],
    checks: ['overflow'],
    generational: true,
    reusesFrames: true,
    boundsFrames: false,
    // No on-chip RAM could hold it. A copy of it must be one object.
    memory: ({ heap }) => ({ area: Math.min(heap / 2, (HEADER.maxBytes - 2 ** 16) & -8) }),
  },
  /** Clinger §4.5: the stack strategy in a small cache, which overflows and underflows in chunks. */
  chunked: {
    runtime: ['chunks.scm', 'chunked.scm'],
    checks: ['overflow', 'underflow'],
    generational: true,
    reusesFrames: true,
    boundsFrames: true,
  },
  /** Clinger §4.6: captured frames move to the heap and are used there, so each return asks where its frame is. */
  'stack-heap': {
    runtime: ['linked-frames.scm', 'stack-heap.scm'],
    checks: ['overflow', 'underflow'],
    generational: true,
    reusesFrames: false,
    boundsFrames: true,
  },
  /** Hieb, Dybvig and Bruggeman (Clinger §4.8): the stack is segments in the heap, and a capture splits one in two. */
  hdb: {
    runtime: ['segments.scm', 'hdb.scm'],
    checks: ['overflow', 'underflow'],
    reusesFrames: true,
    boundsFrames: true,
    runsInHeap: true,
  },
  /** Clinger §4.9: `hdb`, where `call/1cc` takes a whole segment, which is used again in place and then recycled. */
  'one-shot': {
    runtime: ['segments.scm', 'one-shot.scm'],
    checks: ['overflow', 'underflow'],
    reusesFrames: true,
    boundsFrames: true,
    runsInHeap: true,
    features: ['one-shot-segments'],
  },
  /** Mateu §5 and §8: frames have a generational heap of their own. The stack cache is its primary buffer. */
  coroutine: {
    runtime: ['coroutine.scm', 'binding-frames.scm'],
    checks: ['overflow'],
    reusesFrames: false,
    boundsFrames: true,
    features: ['exchangeable-hooks', 'binding-frames'],
    // Two secondary buffers. Each can take the primary buffer twice more when it counts as full.
    memory: ({ heap, stackCache }) => ({ area: 2 * (heap / 2 + 2 * stackCache + 2 ** 13) }),
  },
  /** Baker's "Cheney on the M.T.A.": the stack pointer never rises, and the stack is the youngest generation. */
  mta: {
    runtime: ['linked-frames.scm', 'mta.scm'],
    checks: ['overflow'],
    lazy: 'nursery',
    reusesFrames: false,
    boundsFrames: true,
    // The addresses outside the stack that have been given a pointer into it.
    memory: ({ alloc, stackCache }) => ({ area: alloc === 'lazy' ? 2 ** 11 : stackCache / 2 }),
  },
} satisfies Record<string, Strategy>;

export type StrategyName = keyof typeof TABLE;

/** The values of `--strategy`, default first. */
export const STRATEGIES: Readonly<Record<StrategyName, Strategy>> = TABLE;
