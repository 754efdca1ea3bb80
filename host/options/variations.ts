/** The settings that a sweep varies, and the configurations that they make. */
import { UserError } from '../../hdl/errors/user-error.ts';
import { NO_MODULE } from './machine.ts';
import { SETTINGS, type OptionTable, type SettingName, type Settings } from './table.ts';
import { didYouMean, formatValue, parseValue, spell } from './text.ts';
import { quoted } from '../source/source-error.ts';

/** The values to try for each setting. All are crossed, and the first of each make the baseline. */
export type Variations = { readonly [Name in SettingName]?: readonly NonNullable<Settings[Name]>[] };

export const DEFAULT_VARIATIONS: Variations = { checks: ['hardware', 'software'] };

const MOST_CONFIGURATIONS = 100_000;

/** The settings that name a user's file: a module, or feedback. */
const FILE_SETTINGS = (Object.keys(SETTINGS) as SettingName[]).filter(
  (name) => SETTINGS[name].type.placeholder === 'FILE',
);

/** The files that these settings name. */
export function filesOf(settings: Settings): string[] {
  return FILE_SETTINGS.flatMap((name) => (settings[name] as string | undefined) ?? []).filter(
    (file) => file !== NO_MODULE,
  );
}

/** The same settings, less any file that is `standard`. */
export function withoutStandard<Given extends Settings>(settings: Given): Given {
  const absent = FILE_SETTINGS.filter((name) => settings[name] === NO_MODULE);
  return { ...settings, ...Object.fromEntries(absent.map((name) => [name, undefined])) };
}

/** Reads texts such as `stack-cache=512,8K`. */
export function parseVariations(texts: readonly string[], table: OptionTable = SETTINGS): Variations {
  const names = new Map(Object.keys(table).map((name) => [spell(name), name]));
  const variations: Record<string, unknown[]> = {};
  for (const text of texts) {
    const [, spelling, values] = /^(?:--)?([^=]+)=(.*)$/s.exec(text) ?? [];
    if (spelling === undefined) throw new UserError(`--vary is ${quoted(text)}; it must have the form OPTION=A,B`);
    const name = names.get(spelling);
    if (name === undefined) {
      const hint = didYouMean(spelling, names.keys()) || `; it can vary ${[...names.keys()].join(', ')}`;
      throw new UserError(`--vary cannot vary ${quoted(spelling)}${hint}`);
    }
    if (name in variations) throw new UserError(`--vary names ${spelling} twice; give all its values in one list`);
    const { type } = table[name];
    variations[name] = values.split(',').map((value) => parseValue(name, type, value.trim()));
  }
  return variations;
}

export function variationWords(variations: Variations): string[] {
  return Object.entries(variations).flatMap(([name, values]) => [
    '--vary',
    `${spell(name)}=${values.map((value) => formatValue(name, value)).join(',')}`,
  ]);
}

export function configurationsOf(vary: Variations | readonly Settings[] = DEFAULT_VARIATIONS): readonly Settings[] {
  return Array.isArray(vary) ? vary : cross(vary as Variations);
}

/** Every combination. The last setting changes fastest. */
export function cross(variations: Variations): Settings[] {
  let combinations: Settings[] = [{}];
  for (const [name, values] of Object.entries(variations)) {
    if (!Array.isArray(values) || values.length === 0) throw new UserError(`--vary gives ${spell(name)} no value`);
    const repeated = values.find((value, i) => values.indexOf(value) !== i);
    if (repeated !== undefined) {
      throw new UserError(`--vary gives ${spell(name)} the value ${formatValue(name, repeated)} twice`);
    }
    if (combinations.length * values.length > MOST_CONFIGURATIONS) {
      throw new UserError(`--vary makes more than ${MOST_CONFIGURATIONS} configurations; vary less at once`);
    }
    combinations = combinations.flatMap((settings) => values.map((value) => ({ ...settings, [name]: value })));
  }
  return combinations;
}

export function variedNames(configurations: readonly Settings[]): SettingName[] {
  return [...new Set(configurations.flatMap(Object.keys))] as SettingName[];
}

export function valueText(settings: Settings, name: SettingName): string {
  return settings[name] === undefined ? '' : formatValue(name, settings[name]);
}

/** `checks=software stack-cache=8K` */
export function describeSettings(settings: Settings): string {
  const words = variedNames([settings]).map((name) => `${spell(name)}=${valueText(settings, name)}`);
  return words.join(' ') || 'defaults';
}
