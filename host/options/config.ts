/** From the options that were given to the value of every setting, and the hardware that they describe. */
import { UserError } from '../../hdl/errors/user-error.ts';
import type { CacheParameters, SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import type { Place } from '../../hdl/processor/parts/part.ts';
import { completeTarget, unitsOf, type Target } from '../scheme/compiler/target.ts';
import { ENGINES_WITH } from './engines.ts';
import { STANDARD_MACHINE, type MachineModule } from './machine.ts';
import { withPreset } from './presets.ts';
import { SETTINGS, TRACE_OPTIONS, type Option, type OptionName, type Options } from './table.ts';
import type { SettingName, Settings } from './table.ts';
import { formatValue, spell } from './text.ts';
import { formatSize } from './values.ts';

/** It also has the value of each option that the machine's parts bring. */
export interface Config extends Required<
  Omit<Settings, 'checks' | 'feedback' | 'machine' | 'microcode' | 'maxCycles'>
> {
  /** What `overflow`, `tro` and `underflow` have in common. */
  readonly checks: Target['tro'] | 'mixed';
  readonly feedback: string | null;
  readonly machine: string | null;
  readonly microcode: string | null;
  readonly maxCycles: number | null;
}

const CHECKS = ['overflow', 'tro', 'underflow'] as const;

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
const OBSERVERS = ['checkTro', 'evictionReport', 'saveFeedback'] as const;

/** Each would do nothing without one of the others. */
const COMPANIONS: Partial<Record<OptionName, readonly OptionName[]>> = {
  window: ['trigger', 'html'],
  show: ['trigger'],
  svg: ['trigger'],
  open: ['vcd'],
  signals: ['vcd', 'trigger'],
  maxDump: ['vcd', 'kanata', 'instructionLog'],
};

/** All that options need to know of what is to be run. */
interface Program {
  readonly kind: 'source' | 'executable';
  readonly file: string;
  readonly info?: { readonly target: Target; readonly layoutSeed: number };
}

/** Fills in the defaults. Options that cannot work together, or with this program, are a `UserError`. */
export function configure(chosen: Options, program?: Program, machine = STANDARD_MACHINE): Config {
  refuseTwoParts(chosen, machine);
  const options = withPreset(chosen, program?.kind === 'executable');
  if (program?.kind === 'executable' && !program.info) {
    const useless = SCHEME_ONLY.find((name) => options[name]);
    if (useless) throw new UserError(`--${spell(useless)} is for Scheme, and ${program.file} was not built from that`);
  }
  const built = program?.info && { ...program.info.target, layoutSeed: program.info.layoutSeed };
  if (built) refuseConflicts(options, built, program!.file);
  const target = built ?? completeTarget(options);
  const given = Object.entries<Option>({ ...SETTINGS, ...machine.options }).map(([name, option]) => [
    name,
    options[name as SettingName] ?? option.default ?? null,
  ]);
  const config: Config = {
    ...Object.fromEntries(given),
    ...target,
    ...(machine.parts.length === 0 && { machine: null }),
    checks: CHECKS.every((name) => target[name] === target.tro) ? target.tro : 'mixed',
    dcacheMisses: options.dcacheMisses ?? (options.writeMiss === 'validate' ? 'overlapped' : 'blocking'),
    engine: options.engine ?? (OBSERVERS.some((name) => options[name]) ? 'lockstep' : 'rtl'),
  };
  refuseUselessEngine(options, config);
  for (const [name, others] of Object.entries(COMPANIONS)) {
    if (!options[name as OptionName] || others.some((other) => options[other])) continue;
    throw new UserError(`--${spell(name)} needs ${others.map((other) => `--${spell(other)}`).join(' or ')}`);
  }
  // The model knows only the standard routines, and an observer must see the whole run.
  const unskippable = (['microcode', ...OBSERVERS] as const).find((name) => options[name]);
  if (config.fastForward && unskippable) {
    throw new UserError(`--${spell(unskippable)} needs the whole run, so it cannot go with --fast-forward`);
  }
  const stateful = machine.parts.find(({ state }) => state);
  if (config.fastForward && stateful) {
    throw new UserError(
      `--fast-forward cannot carry the state of the part \`${stateful.name}\` from its model to its hardware`,
    );
  }
  if (config.microcode !== null && config.handlers !== 'microcode') {
    throw new UserError(`--microcode needs the sequencer, and a machine with ${config.handlers} handlers has none`);
  }
  if (config.feedback !== null && built) {
    throw new UserError(`--feedback guides the compiler, and ${program!.file} is built already; run its source`);
  }
  if (config.feedback !== null && config.placement !== 'escape') {
    throw new UserError('--feedback needs --placement escape');
  }
  if (config.handlers === 'hardwired' && config.stackMemory !== 'ram') {
    throw new UserError(
      '--handlers hardwired reads the stack while it writes the heap, so it needs --stack-memory ram',
    );
  }
  if (config.writeMiss === 'validate' && config.dcacheMisses === 'blocking') {
    throw new UserError('--write-miss validate needs --dcache-misses overlapped, whose lines can lack some words');
  }
  for (const name of ['icache', 'dcache'] as const) cacheOf(config, name);
  return config;
}

/** A module's part takes the place of a preset's, but not of one that was asked for by name. */
function refuseTwoParts(options: Options, { parts }: MachineModule): void {
  const asked: Partial<Record<Place, string | false>> = {
    predictor: options.predictor === 'dynamic' && '--predictor dynamic',
    dataCache: options.dcacheMisses === 'overlapped' && '--dcache-misses overlapped',
  };
  for (const { name, place, file } of parts) {
    if (asked[place])
      throw new UserError(`${file}: the part \`${name}\`: the place \`${place}\` is taken by ${asked[place]}`);
  }
}

function refuseConflicts(options: Options, built: Target & Pick<Config, 'layoutSeed'>, file: string): void {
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

function refuseUselessEngine(options: Options, { engine }: Config): void {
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

function cacheOf(config: Config, name: 'icache' | 'dcache'): CacheParameters {
  const cache = { bytes: config[name], lineBytes: config[`${name}Line`], ways: config[`${name}Ways`] };
  const least = cache.lineBytes * cache.ways;
  if (cache.bytes >= least) return cache;
  throw new UserError(
    `--${name} is ${formatSize(cache.bytes)}; with --${name}-line ${cache.lineBytes} and ` +
      `--${name}-ways ${cache.ways} it must be at least ${formatSize(least)}, a line in each way`,
  );
}

export function targetOf({ checks, ...config }: Config): Target {
  return completeTarget({ ...config, checks: checks === 'mixed' ? undefined : checks });
}

export function systemParameters(
  config: Config,
  memoryBytes: number,
  { parts, options } = STANDARD_MACHINE,
): SystemParameters {
  const partSettings = Object.fromEntries(Object.entries(config).filter(([name]) => Object.hasOwn(options, name)));
  return {
    units: unitsOf(config),
    stackCacheBytes: config.stackCache,
    stackMemory: config.stackMemory,
    instructionCache: cacheOf(config, 'icache'),
    dataCache: cacheOf(config, 'dcache'),
    dataCacheMisses: config.dcacheMisses,
    writeMiss: config.writeMiss,
    predictor: config.predictor,
    arithmetic: config.arithmetic,
    missPenalty: config.missPenalty,
    memoryBytes,
    ...(parts.length > 0 && { parts, partSettings }),
  };
}
