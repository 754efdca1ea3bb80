/** `--machine FILE`: a user's module of parts, and the options that they bring. */
import { readFileSync } from 'node:fs';
import { digest } from '../../emulator/tools/cache.ts';
import { describeThrown, UserError } from '../../hdl/errors/user-error.ts';
import type { Part } from '../../hdl/processor/parts/part.ts';
import { moduleFiles } from '../source/module-files.ts';
import type { OptionTable } from './table.ts';

export interface MachineModule {
  readonly parts: readonly Part[];
  readonly options: OptionTable;
  /** Its own file, and those that it imports. */
  readonly files: readonly string[];
}

export const STANDARD_MACHINE: MachineModule = { parts: [], options: {}, files: [] };

/** Stands for no module, as in `--vary machine=standard,mine.js`. */
export const NO_MODULE = 'standard';

/** A module that has not changed gives the same parts, so that runs share what is compiled from them. */
const loaded = new Map<string, { version: string; machine: MachineModule }>();

/** @throws UserError, which names the file, for a module that does not load or whose parts cannot go together. */
export async function loadMachine(file?: string | null): Promise<MachineModule> {
  if (typeof file !== 'string' || file === '' || file === NO_MODULE) return STANDARD_MACHINE;
  const files = moduleFiles(file);
  if (files.length === 0) throw new UserError(`${file}: no such file`);
  const version = files.map((each) => each + digest(readFileSync(each))).join();
  if (loaded.get(file)?.version !== version) {
    const { checkParts, optionOf } = await import('./check-parts.ts');
    const parts = checkParts(await defaultExport(files[0], file), file);
    const options = parts.flatMap((part) => Object.entries(part.options ?? {}));
    const table = Object.fromEntries(options.map(([name, option]) => [name, optionOf(option)]));
    loaded.set(file, { version, machine: { parts, options: table, files } });
  }
  return loaded.get(file)!.machine;
}

/** By file. */
type Machines = ReadonlyMap<string | undefined, MachineModule>;

export async function loadMachines(files: Iterable<string | undefined>): Promise<Machines> {
  const machines = new Map<string | undefined, MachineModule>();
  for (const file of new Set(files)) machines.set(file, await loadMachine(file));
  return machines;
}

/** The options of any of these modules. Where two have an option of one name, a value need only suit the first. */
export function optionsOfMachines(machines: Machines): OptionTable {
  return Object.assign({}, ...[...machines.values()].reverse().map(({ options }) => options));
}

/** Wherever the module lies, it gets this very copy of Flophouse, since two copies cannot build one design. */
async function defaultExport(path: string, file: string): Promise<unknown> {
  const { createJiti } = await import('jiti');
  const virtualModules = {
    'flophouse/hdl': await import('../../hdl/language/index.ts'),
    'flophouse/machine': await import('../../hdl/processor/index.ts'),
  };
  // Only the synchronous form compiles every file itself, and so sees an edit and keeps to `virtualModules`.
  const load = createJiti(path, { virtualModules, fsCache: false, moduleCache: false, interopDefault: false });
  try {
    const exported = load(path);
    return exported.default ?? (exported.__esModule ? undefined : exported);
  } catch (error) {
    if (error instanceof UserError) throw error;
    throw new UserError(`${file}: ${describeThrown(error, file)}`);
  }
}
