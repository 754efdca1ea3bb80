/** Every option of a run. The command line, `--vary`, the statistics' `config` and the manual derive from this. */
import { STACK_CACHE_BYTES } from '../../hdl/processor/architecture/memory-map.ts';
import { LARGEST_CACHE, LINE_BYTES, MOST_WAYS } from '../../hdl/processor/parts/parameters.ts';
import { MAX_LAYOUT_SEED } from '../scheme/compiler/link/layout-seed.ts';
import { completeTarget, HEAP_BYTES, NURSERY_BYTES, TARGET_CHOICES } from '../scheme/compiler/target.ts';
import { triggerValue, windowValue } from './triggers.ts';
import { ENGINE_NAMES } from './engines.ts';
import { choice, count, flag, list, path, size, type ValueType } from './values.ts';

export interface Option<T = unknown> {
  readonly type: ValueType<T>;
  readonly meaning: string;
  readonly default?: T;
  /** The default in words, where it depends on other options. */
  readonly otherwise?: string;
}

export type OptionTable = Readonly<Record<string, Option>>;

function option<T>(type: ValueType<T>, meaning: string, fallback: NoInfer<T>): Option<T> & { default: T };
function option<T>(type: ValueType<T>, meaning: string): Option<T>;
function option<T>(type: ValueType<T>, meaning: string, fallback?: T): Option<T> {
  return { type, meaning, default: fallback };
}

function dependent<T>(type: ValueType<T>, meaning: string, otherwise: string): Option<T> {
  return { type, meaning, otherwise };
}

const target = completeTarget();
const step = 'powers of two';
const cacheSize = size({ min: LINE_BYTES.min, max: LARGEST_CACHE, step });
const lineSize = size({ ...LINE_BYTES, step });
const ways = count({ min: 1, max: MOST_WAYS, step });

const compiler = {
  checks: option(choice(TARGET_CHOICES.tro), 'Where all checks are made; software is plain PowerPC', target.tro),
  overflow: dependent(choice(TARGET_CHOICES.overflow), 'Where the stack limit is checked', 'as --checks'),
  tro: dependent(choice(TARGET_CHOICES.tro), 'Where stores, returns and stale pointers are checked', 'as --checks'),
  underflow: dependent(choice(TARGET_CHOICES.underflow), 'Where an empty stack cache is noticed', 'as --checks'),
  heapLimit: dependent(
    choice(TARGET_CHOICES.heapLimit),
    'Where a full heap is noticed',
    'software, unless the handlers are hardwired',
  ),
  handlers: dependent(choice(TARGET_CHOICES.handlers), 'What handles a trap', 'microcode, where there is any'),
  alloc: dependent(
    choice(TARGET_CHOICES.alloc),
    'Whether objects start on the stack or in the heap',
    'lazy, if the strategy can',
  ),
  placement: option(
    choice(TARGET_CHOICES.placement),
    'Whether lazy allocation starts every object on the stack, or sends those that will escape to the heap',
    target.placement,
  ),
  feedback: option(path('FILE'), 'Place objects by what an earlier run wrote with --save-feedback'),
  strategy: option(choice(TARGET_CHOICES.strategy), 'How continuations are represented', target.strategy),
  tailCalls: option(
    choice(TARGET_CHOICES.tailCalls),
    "Whether a tail call evicts arguments that lie in the caller's frame, or keeps the frame",
    target.tailCalls,
  ),
  eviction: option(
    choice(TARGET_CHOICES.eviction),
    'Whether an evicted object takes along all that it leads to, or that follows frame by frame',
    target.eviction,
  ),
  stackCache: option(size({ ...STACK_CACHE_BYTES, step }), 'The size of the stack cache', target.stackCache),
  heap: option(size({ ...HEAP_BYTES, step: 16 }), "The collector's two spaces together", target.heap),
  collector: option(
    choice(TARGET_CHOICES.collector),
    'Whether each collection copies all that is live, or most copy only what is new',
    target.collector,
  ),
  nursery: option(
    size({ ...NURSERY_BYTES, step: 16 }),
    "A fixed size for the generational collector's nursery; 0 lets it adapt",
    target.nursery,
  ),
  foldCase: option(flag, 'Read symbols without regard to case', false),
  layoutSeed: option(
    count({ min: 0, max: MAX_LAYOUT_SEED }),
    'Vary where code and the heap lie, to sample the noise of layout',
    0,
  ),
};

const machine = {
  preset: option(
    choice(['none', 'tuned-software', 'tuned-hardware']),
    'A set of other options, each of which can be overridden',
    'none',
  ),
  stackMemory: option(choice(['ram', 'cache']), 'Whether the stack has its own RAM, or uses the data cache', 'ram'),
  icache: option(cacheSize, 'The size of the instruction cache', 2 ** 14),
  icacheLine: option(lineSize, 'The size of its lines', 32),
  icacheWays: option(ways, 'Its associativity', 2),
  dcache: option(cacheSize, 'The size of the data cache', 2 ** 14),
  dcacheLine: option(lineSize, 'The size of its lines', 32),
  dcacheWays: option(ways, 'Its associativity', 2),
  dcacheMisses: dependent(
    choice(['blocking', 'overlapped']),
    'Whether it has a write-back buffer, and fills the wanted word first',
    'blocking, unless it validates',
  ),
  writeMiss: option(
    choice(['fetch', 'validate']),
    'Whether a store that misses fetches its line, or only claims it',
    'fetch',
  ),
  missPenalty: option(count({ min: 0, max: 100_000 }), 'Cycles from a request to memory until its first word', 10),
  predictor: option(
    choice(['static', 'dynamic']),
    'How branches are guessed; dynamic has a target buffer and a return stack',
    'static',
  ),
  arithmetic: option(choice(['fixed', 'early']), 'Whether multiply and divide finish early on small operands', 'fixed'),
  machine: option(path('FILE'), 'A module that adds or replaces parts, and may bring options of its own'),
  microcode: option(path('FILE'), 'A JavaScript module whose routines replace the standard ones'),
};

const simulation = {
  engine: dependent(choice(ENGINE_NAMES), 'What runs the program', 'rtl, or lockstep if the model is watched'),
  maxCycles: option(count({ min: 1 }), 'Stop with status 3 after this many cycles'),
  fastForward: option(flag, 'Run on the model up to the measured region, which then starts with cold caches', false),
  checkTro: option(flag, 'Stop when anything points at an object younger than itself', false),
};

const files = {
  allowRead: option(list('PATH'), 'Let the program read this file or folder'),
  allowWrite: option(list('PATH'), 'Let the program read, write and delete in this file or folder'),
};

const output = {
  stats: option(path('FILE'), 'Write the statistics as JSON'),
  evictionReport: option(flag, 'Report the words that each source line allocates, and how many are evicted', false),
  saveFeedback: option(path('FILE'), 'Write what was evicted, for --feedback'),
};

const debugging = {
  gdb: option(
    { ...count({ min: 0, max: 65_535 }), placeholder: 'PORT' },
    'Wait for gdb on this port of 127.0.0.1; 0 takes any free one',
  ),
};

const waveforms = {
  vcd: option(path('FILE'), 'Write a dump as .vcd, .vcd.gz or .fst, with a .gtkw for GTKWave beside it'),
  trigger: option(triggerValue, 'Keep only the cycles around the Nth eviction, overflow, procedure=NAME, ...'),
  window: option(windowValue, 'The cycles to keep before the trigger and after it', '10:40'),
  signals: option(list('PATTERN'), 'Keep only these signals or instances; * stands for any characters'),
  maxDump: option(size({ min: 2 ** 17 }), 'Stop a dump, a Kanata log or an instruction log at this size', 2 ** 28),
  open: option(flag, 'Start GTKWave on the dump'),
  show: dependent(flag, 'Print the window as text', 'if no file takes it'),
  svg: option(path('FILE'), 'Draw the window as a timing diagram'),
  html: option(path('FILE'), 'Write the window as a page that shows the stack and the heap, cycle by cycle'),
  instructionLog: option(path('FILE'), 'List each instruction that retires, with what it wrote'),
  kanata: option(path('FILE'), 'Write a log of the pipeline for the Konata viewer'),
  trapLog: option(path('FILE'), 'List every trap and collection, as text or in a .jsonl file as JSON Lines'),
  profile: option(flag, 'Report the cycles of each procedure, by cause'),
};

export const OPTION_GROUPS = { compiler, machine, simulation, files, output, debugging, waveforms } as const;

/** The options that can change a result. They are those that a sweep may vary and that `config` records. */
export const SETTINGS = { ...compiler, ...machine, ...simulation } as const;

/** The options that all the runs of a sweep can share. */
export const SHARED_OPTIONS = { ...SETTINGS, ...files } as const;

export const OPTIONS = { ...SHARED_OPTIONS, ...output, ...debugging, ...waveforms } as const;

/** The options that need the simulator's signals. */
export const TRACE_OPTIONS = [
  'vcd',
  'trigger',
  'svg',
  'html',
  'instructionLog',
  'kanata',
  'trapLog',
  'profile',
] as const;

export type OptionName = keyof typeof OPTIONS;
export type SettingName = keyof typeof SETTINGS;

export type ValuesOf<Table> = { readonly [Name in keyof Table]?: Table[Name] extends Option<infer T> ? T : never };

/** A preset has some of these, and a program can call the instructions that its machine adds. */
export const COMPILER_OPTIONS = { ...compiler, preset: machine.preset, machine: machine.machine } as const;

export type CompilerOptions = ValuesOf<typeof COMPILER_OPTIONS>;
export type Settings = ValuesOf<typeof SETTINGS>;
export type SharedOptions = ValuesOf<typeof SHARED_OPTIONS>;
export type Options = ValuesOf<typeof OPTIONS>;
