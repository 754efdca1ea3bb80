/** Refuses options that are each sound, but cannot go with each other, with the machine or with the program. */
import { UserError } from '../../hdl/errors/user-error.ts';
import { PartError, type Place } from '../../hdl/processor/parts/part.ts';
import type { Target } from '../scheme/compiler/target.ts';
import { ENGINES_WITH, type EngineName } from './engines.ts';
import type { MachineModule } from './machine.ts';
import { TRACE_OPTIONS, type OptionName, type Options, type Settings } from './table.ts';
import { formatValue, spell } from './text.ts';

/** What `--checks` sets at once. */
export const CHECKS = ['overflow', 'tro', 'underflow'] as const;

/** These shape compiled Scheme and not the machine, so they can do nothing for another compiler's executable. */
const SCHEME_ONLY = [
  'alloc',
  'placement',
  'feedback',
  'strategy',
  'collector',
  'nursery',
  'tailCalls',
  'eviction',
  'foldCase',
  'layoutSeed',
  'checkTro',
  'evictionReport',
  'saveFeedback',
] as const;

/** These watch the model, from its first instruction. */
export const OBSERVERS = ['checkTro', 'evictionReport', 'saveFeedback'] as const;

/** Each would do nothing without one of the others. */
const COMPANIONS: Partial<Record<OptionName, readonly OptionName[]>> = {
  window: ['trigger', 'html'],
  show: ['trigger'],
  svg: ['trigger'],
  open: ['vcd'],
  signals: ['vcd', 'trigger'],
  maxDump: ['vcd', 'kanata', 'instructionLog'],
};

/** A module's part takes the place of a preset's, but not of one that was asked for by name. */
export function refuseTwoParts(options: Options, { parts }: MachineModule): void {
  const asked: Partial<Record<Place, string | false>> = {
    predictor: options.predictor === 'dynamic' && '--predictor dynamic',
    dataCache: options.dcacheMisses === 'overlapped' && '--dcache-misses overlapped',
  };
  for (const part of parts) {
    const rival = asked[part.place];
    if (rival) throw new PartError(part, `the place \`${part.place}\` is taken by ${rival}`);
  }
}

/** `file` is another compiler's executable. */
export function refuseSchemeOptions(options: Options, file: string): void {
  const useless = SCHEME_ONLY.find((name) => options[name]);
  if (useless) throw new UserError(`--${spell(useless)} is for Scheme, and ${file} was not built from that`);
}

export function refuseOtherTarget(options: Options, built: Target & { layoutSeed: number }, file: string): void {
  for (const name of Object.keys(built) as (keyof typeof built)[]) {
    const source = options[name] === undefined && CHECKS.some((check) => check === name) ? 'checks' : name;
    const wanted = options[source];
    if (wanted === undefined || wanted === built[name]) continue;
    throw new UserError(
      `${file} was built with --${spell(name)} ${formatValue(name, built[name])}, and cannot run with ` +
        `--${spell(source)} ${formatValue(source, wanted)}; build it again, or run its source`,
    );
  }
}

/** The settings that matter here, with their defaults filled in. */
type Settled = Required<
  Pick<Settings, 'engine' | 'handlers' | 'placement' | 'stackMemory' | 'writeMiss' | 'dcacheMisses'>
>;

/** `builtFile` names the program, if that is an executable built from Scheme. */
export function refuseConflicts(options: Options, settled: Settled, machine: MachineModule, builtFile?: string): void {
  const { engine, handlers, placement, stackMemory, writeMiss, dcacheMisses } = settled;
  refuseUselessEngine(options, engine);
  for (const [name, others] of Object.entries(COMPANIONS)) {
    if (!options[name as OptionName] || others.some((other) => options[other])) continue;
    throw new UserError(`--${spell(name)} needs ${others.map((other) => `--${spell(other)}`).join(' or ')}`);
  }
  if (options.fastForward) refuseUnskippable(options, machine);
  if (options.microcode && handlers !== 'microcode') {
    throw new UserError(`--microcode needs the sequencer, and a machine with ${handlers} handlers has none`);
  }
  if (options.feedback && builtFile !== undefined) {
    throw new UserError(`--feedback guides the compiler, and ${builtFile} is built already; run its source`);
  }
  if (options.feedback && placement !== 'escape') throw new UserError('--feedback needs --placement escape');
  if (handlers === 'hardwired' && stackMemory !== 'ram') {
    throw new UserError(
      '--handlers hardwired reads the stack while it writes the heap, so it needs --stack-memory ram',
    );
  }
  if (writeMiss === 'validate' && dcacheMisses === 'blocking') {
    throw new UserError('--write-miss validate needs --dcache-misses overlapped, whose lines can lack some words');
  }
}

function refuseUselessEngine(options: Options, engine: EngineName): void {
  if (options.gdb !== undefined && engine === 'verilator') {
    throw new UserError('--gdb needs --engine rtl, isa or lockstep, not verilator');
  }
  const traced = Object.fromEntries(TRACE_OPTIONS.map((name) => [name, 'bench'] as const));
  const needs = {
    checkTro: 'model',
    evictionReport: 'model',
    saveFeedback: 'model',
    ...traced,
    microcode: 'clock',
    fastForward: 'bench',
  } as const;
  for (const [name, part] of Object.entries(needs)) {
    if (options[name as keyof typeof needs] && !ENGINES_WITH[part].includes(engine)) {
      throw new UserError(`--${spell(name)} needs --engine ${ENGINES_WITH[part].join(' or ')}, not ${engine}`);
    }
  }
}

function refuseUnskippable(options: Options, { parts }: MachineModule): void {
  // The model knows only the standard routines, and an observer must see the whole run.
  const unskippable = (['microcode', ...OBSERVERS] as const).find((name) => options[name]);
  if (unskippable) {
    throw new UserError(`--${spell(unskippable)} needs the whole run, so it cannot go with --fast-forward`);
  }
  const stateful = parts.find(({ state }) => state);
  if (stateful) {
    throw new UserError(
      `--fast-forward cannot carry the state of the part \`${stateful.name}\` from its model to its hardware`,
    );
  }
}
