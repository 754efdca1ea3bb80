/** The studies. Each loads only when it is run, so that listing them is quick. */
import type { Study } from './study.ts';

interface Entry {
  readonly source: string;
  readonly subject: string;
  load(): Promise<Study>;
}

export const STUDIES = {
  'lazy-allocation': {
    source: 'ours',
    subject: 'Lazy against heap allocation, with software, interrupts and microcode',
    load: async () => (await import('./ours/lazy-allocation.ts')).lazyAllocation,
  },
  handlers: {
    source: 'ours',
    subject: 'The cycles of one eviction, spill and refill',
    load: async () => (await import('./ours/handlers.ts')).handlers,
  },
  units: {
    source: 'ours',
    subject: 'Cycles saved by each unit, against LUTs and clock rate; needs Yosys',
    load: async () => (await import('./ours/units.ts')).units,
  },
  'stack-cache': {
    source: 'ours',
    subject: 'Traps against the size of the stack cache',
    load: async () => (await import('./ours/stack-cache.ts')).stackCache,
  },
  survival: {
    source: 'Baker 1992 and 1995',
    subject: 'The share of allocation that never reaches the heap',
    load: async () => (await import('./baker/survival.ts')).survival,
  },
  'frame-cost': {
    source: 'Clinger, Figure 1',
    subject: 'The instructions that a frame costs',
    load: async () => (await import('./clinger/frame-cost.ts')).frameCost,
  },
  growth: {
    source: 'Clinger, Figure 2',
    subject: 'How captures, throws and returns grow with depth',
    load: async () => (await import('./clinger/growth.ts')).growth,
  },
  'indirect-costs': {
    source: 'Clinger, Figures 3, 5 and 6',
    subject: 'Counts of frames, and the costs that no calling sequence shows',
    load: async () => (await import('./clinger/indirect-costs.ts')).indirectCosts,
  },
  ctak: {
    source: 'Clinger, Figure 7',
    subject: 'loop2 and ctak, against loop1 and tak',
    load: async () => (await import('./clinger/ctak.ts')).ctak,
  },
  recapture: {
    source: 'Clinger, Figure 8',
    subject: 'How much of a continuation lasts from one task switch to the next',
    load: async () => (await import('./clinger/recapture.ts')).recapture,
  },
  cofib: {
    source: 'Clinger, Figure 10',
    subject: 'The cost of threads, against the rate of switching',
    load: async () => (await import('./clinger/cofib.ts')).cofib,
  },
  'frame-heap': {
    source: 'Mateu, Table 1',
    subject: 'What a frame heap costs programs with no coroutine',
    load: async () => (await import('./mateu/frame-heap.ts')).frameHeap,
  },
  'same-fringe': {
    source: 'Mateu, Tables 2 to 4',
    subject: 'Same-fringe by hooks, by call/cc and by flattening',
    load: async () => (await import('./mateu/same-fringe.ts')).sameFringe,
  },
} as const satisfies Record<string, Entry>;

export type StudyName = keyof typeof STUDIES;

export const STUDY_NAMES = Object.keys(STUDIES) as StudyName[];
