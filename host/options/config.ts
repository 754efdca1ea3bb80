/** From the options that were given to the value of every setting, and the hardware that they describe. */
import { UserError } from '../../hdl/errors/user-error.ts';
import type { CacheParameters, SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { completeTarget, unitsOf, type Target } from '../scheme/compiler/target.ts';
import { CHECKS, OBSERVERS, refuseConflicts, refuseOtherTarget } from './conflicts.ts';
import { refuseSchemeOptions, refuseTwoParts } from './conflicts.ts';
import { STANDARD_MACHINE } from './machine.ts';
import { withPreset } from './presets.ts';
import { SETTINGS, type Option, type Options, type SettingName, type Settings } from './table.ts';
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
  if (program?.kind === 'executable' && !program.info) refuseSchemeOptions(options, program.file);
  const built = program?.info && { ...program.info.target, layoutSeed: program.info.layoutSeed };
  if (built) refuseOtherTarget(options, built, program!.file);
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
  refuseConflicts(options, config, machine, built && program!.file);
  for (const name of ['icache', 'dcache'] as const) cacheOf(config, name);
  return config;
}

/** Settings that come to this configuration again. */
export function settingsOf(config: Config): Settings {
  const unnamed: Record<string, unknown> = {
    // A module's part can replace one that is implied, but not one that is asked for by name.
    ...withPreset({ preset: config.preset }, true),
    ...(config.writeMiss === 'validate' && { dcacheMisses: 'overlapped' }),
    // It only sums up three other settings, and may be `mixed`.
    checks: config.checks,
  };
  const named = Object.entries(config).filter(([name, value]) => value !== null && value !== unnamed[name]);
  return { ...Object.fromEntries(named), preset: config.preset };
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
