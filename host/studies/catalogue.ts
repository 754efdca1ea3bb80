/** The studies. Each loads only when it is run, so that listing them is quick. */
import type { Study } from './study.ts';

interface Entry {
  readonly source: string;
  readonly subject: string;
  /** It runs over a set of programs, which the user's can replace. */
  readonly overSet: boolean;
  load(): Promise<Study>;
}

export const STUDIES = {
  answer: {
    source: 'ours',
    subject: 'Each level of hardware against the best software, in cycles, clock rate, time and LUTs',
    overSet: true,
    load: async () => (await import('./ours/answer.ts')).answer,
  },
  'heap-size': {
    source: 'ours',
    subject: "Hardware against software, at multiples of each program's least heap",
    overSet: true,
    load: async () => (await import('./ours/memory.ts')).heapSize,
  },
  'miss-penalty': {
    source: 'ours',
    subject: 'Hardware against software, as memory gets slower',
    overSet: true,
    load: async () => (await import('./ours/memory.ts')).missPenalty,
  },
  tuning: {
    source: 'ours',
    subject: 'What each part of the tuned core and caches saves, against LUTs and clock rate',
    overSet: true,
    load: async () => (await import('./ours/tuning.ts')).tuning,
  },
  placement: {
    source: 'ours',
    subject: 'Lazy allocation with --placement escape and with feedback, against the heap',
    overSet: true,
    load: async () => (await import('./ours/placement.ts')).placement,
  },
  pauses: {
    source: 'ours',
    subject: 'The pauses of whole and of incremental eviction, and what the shorter ones cost',
    overSet: true,
    load: async () => (await import('./ours/pauses.ts')).pauses,
  },
  'lazy-allocation': {
    source: 'ours',
    subject: 'Lazy against heap allocation, with software, interrupts and microcode',
    overSet: true,
    load: async () => (await import('./ours/lazy-allocation.ts')).lazyAllocation,
  },
  handlers: {
    source: 'ours',
    subject: 'The cycles of one eviction, spill and refill',
    overSet: false,
    load: async () => (await import('./ours/handlers.ts')).handlers,
  },
  units: {
    source: 'ours',
    subject: 'Cycles saved by each unit of the programmable coprocessor, against LUTs and clock rate; needs Yosys',
    overSet: true,
    load: async () => (await import('./ours/units.ts')).units,
  },
  'stack-cache': {
    source: 'ours',
    subject: 'Traps against the size of the stack cache',
    overSet: true,
    load: async () => (await import('./ours/stack-cache.ts')).stackCache,
  },
  survival: {
    source: 'Baker 1992 and 1995',
    subject: 'The share of allocation that never reaches the heap',
    overSet: true,
    load: async () => (await import('./baker/survival.ts')).survival,
  },
  'frame-cost': {
    source: 'Clinger, Figure 1',
    subject: 'The instructions that a frame costs',
    overSet: false,
    load: async () => (await import('./clinger/frame-cost.ts')).frameCost,
  },
  growth: {
    source: 'Clinger, Figure 2',
    subject: 'How captures, throws and returns grow with depth',
    overSet: false,
    load: async () => (await import('./clinger/growth.ts')).growth,
  },
  'indirect-costs': {
    source: 'Clinger, Figures 3, 5 and 6',
    subject: 'Counts of frames, and the costs that no calling sequence shows',
    overSet: true,
    load: async () => (await import('./clinger/indirect-costs.ts')).indirectCosts,
  },
  ctak: {
    source: 'Clinger, Figure 7',
    subject: 'loop2 and ctak, against loop1 and tak',
    overSet: false,
    load: async () => (await import('./clinger/ctak.ts')).ctak,
  },
  recapture: {
    source: 'Clinger, Figure 8',
    subject: 'How much of a continuation lasts from one task switch to the next',
    overSet: true,
    load: async () => (await import('./clinger/recapture.ts')).recapture,
  },
  cofib: {
    source: 'Clinger, Figure 10',
    subject: 'The cost of threads, against the rate of switching',
    overSet: false,
    load: async () => (await import('./clinger/cofib.ts')).cofib,
  },
  'frame-heap': {
    source: 'Mateu, Table 1',
    subject: 'What a frame heap costs programs with no coroutine',
    overSet: true,
    load: async () => (await import('./mateu/frame-heap.ts')).frameHeap,
  },
  'same-fringe': {
    source: 'Mateu, Tables 2 to 4',
    subject: 'Same-fringe by hooks, by call/cc and by flattening',
    overSet: false,
    load: async () => (await import('./mateu/same-fringe.ts')).sameFringe,
  },
} as const satisfies Record<string, Entry>;

export type StudyName = keyof typeof STUDIES;

export const STUDY_NAMES = Object.keys(STUDIES) as StudyName[];
