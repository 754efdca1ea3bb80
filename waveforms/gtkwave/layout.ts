/** Writes the save file and the filter files that lie beside a dump. */
import { mkdirSync, realpathSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UserError } from '../../hdl/errors/user-error.ts';
import type { Variable } from '../vcd/header.ts';
import { attemptWrite } from '../vcd/output-file.ts';
import { filterText, type Group, type SaveFile, saveFileText, type Translation } from './save-file.ts';

export interface LayoutFiles {
  readonly dump: string;
  readonly saveFile: string;
  /** A folder, which is made only if a signal has a filter. */
  readonly filters: string;
}

/** Names for the values of a signal. Signals with the same object share a file. */
export interface Filter {
  readonly name: string;
  readonly width: number;
  readonly translations: readonly Translation[];
}

export interface Layout extends Pick<SaveFile, 'firstShown' | 'markers'> {
  readonly groups: readonly Group<Filter>[];
}

/** `run.vcd`, `run.vcd.gz` and `run.fst` all have `run.gtkw` and `run.filters`. */
export function filesBeside(dump: string): LayoutFiles {
  if (/\p{Cc}/u.test(dump)) throw new UserError('GTKWave cannot open a path that has a control character');
  const stem = dump.replace(/\.(vcd(\.gz)?|fst)$/i, '');
  return { dump, saveFile: `${stem}.gtkw`, filters: `${stem}.filters` };
}

export function writeLayout(files: LayoutFiles, layout: Layout): void {
  const write = (path: string, text: string): void => attemptWrite(path, () => writeFileSync(path, text));
  const paths = new Map<Filter, string>();
  /** In lower case, since some file systems ignore it. */
  const taken = new Set<string>();

  function fileOf(filter: Filter): string {
    if (paths.has(filter)) return paths.get(filter)!;
    let name = filter.name.replace(/[^\w-]/g, '_');
    if (taken.has(name.toLowerCase())) name += `.${paths.size}`;
    taken.add(name.toLowerCase());
    attemptWrite(files.filters, () => ensureFolder(files.filters));
    const path = join(absolute(files.filters), `${name}.txt`);
    write(path, filterText(filter.width, filter.translations));
    paths.set(filter, path);
    return path;
  }

  const groups = layout.groups.map((group) => ({
    ...group,
    signals: group.signals.map((signal) => ({ ...signal, filter: signal.filter && fileOf(signal.filter) })),
  }));
  write(
    files.saveFile,
    saveFileText({ ...layout, groups, path: absolute(files.saveFile), dump: absolute(files.dump) }),
  );
}

/** The folder above it is the dump's. Node's recursive way never returns where a file system takes no folders. */
function ensureFolder(path: string): void {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) mkdirSync(path);
}

/** GTKWave follows a move by comparing real paths. */
function absolute(path: string): string {
  return join(
    attemptWrite(path, () => realpathSync(dirname(path))),
    basename(path),
  );
}

/** A layout for any design: the top component's signals, and then a closed group for each instance. */
export function groupsByInstance(variables: readonly Variable[]): Group<Filter>[] {
  const filters = new Map<string, Filter>();
  const filterOf = ({ width, enumeration }: Variable): Filter | undefined => {
    if (!enumeration) return undefined;
    const key = JSON.stringify([width, enumeration]);
    const translations = Object.entries(enumeration.codes).map(([text, value]) => ({ text, value }));
    if (!filters.has(key)) filters.set(key, { name: enumeration.name, width, translations });
    return filters.get(key);
  };
  const groups = new Map<string, Group<Filter>['signals'][number][]>();
  for (const variable of variables) {
    const { path, width, name } = variable;
    const instance = path.slice(1, -name.split('.').length).join('.');
    const signal = { path, width, alias: name, filter: filterOf(variable) };
    if (!groups.get(instance)?.push(signal)) groups.set(instance, [signal]);
  }
  return [...groups].map(([name, signals]) => (name === '' ? { signals } : { name, signals, closed: true }));
}
