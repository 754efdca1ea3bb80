/** Turns programs and configurations into jobs, and refuses what is wrong before anything runs. */
import { existsSync, realpathSync } from 'node:fs';
import { digest } from '../../emulator/tools/cache.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { configure, type Config } from '../options/config.ts';
import { loadMachines, optionsOfMachines, STANDARD_MACHINE } from '../options/machine.ts';
import { SETTINGS, SHARED_OPTIONS, type OptionTable, type Settings, type SharedOptions } from '../options/table.ts';
import { checkOptions, spell } from '../options/text.ts';
import { readProgram, withContents } from '../program/program.ts';
import type { Source } from '../source/sources.ts';
import type { Job, Origin } from './job.ts';
import { filesOf, variedNames, withoutStandard } from '../options/variations.ts';

export interface SweepProgram extends Source {
  /** Its standard input. By default, none. */
  readonly input?: string | Uint8Array;
  /** Settings of its own, such as a heap that suits it. They win over the sweep's. */
  readonly settings?: Settings;
}

/** One program in one configuration. */
export type Cell = { readonly program: string; readonly varied: Settings } & (
  { readonly config: Config; readonly job: Job } | { readonly impossible: string }
);

/** In order of program, then of configuration. */
export async function plan(
  programs: readonly SweepProgram[],
  configurations: readonly Settings[],
  fixed: SharedOptions,
  origin: Origin,
): Promise<Cell[]> {
  const modules = [fixed, ...configurations, ...programs.map(({ settings }) => settings)].map((each) => each?.machine);
  const machines = await loadMachines(modules);
  const added = optionsOfMachines(machines);
  checkRequest(programs, configurations, fixed, added);
  const { allowRead, allowWrite } = fixed;
  // The paths that are allowed may be relative.
  const permissions = (allowRead ?? allowWrite) && [process.cwd(), allowRead, allowWrite];
  const cells = programs.flatMap(({ input = '', settings, ...given }) => {
    const source = withContents(given);
    const read = readProgram(source);
    const { file } = source;
    const program = { file, contents: base64(source.text ?? source.bytes!), input: base64(input) };
    const programDigest = digest(JSON.stringify(program));
    return configurations.map((varied): Cell => {
      const all = withoutStandard({ ...fixed, ...varied, ...settings });
      const machine = machines.get(all.machine) ?? STANDARD_MACHINE;
      // An option of one machine's part leaves the machines beside it as they are.
      const applies = (name: string): boolean => !Object.hasOwn(added, name) || Object.hasOwn(machine.options, name);
      const options = Object.fromEntries(Object.entries(all).filter(([name]) => applies(name))) as SharedOptions;
      // Two copies of a module, though alike in name and text, may import different files.
      const places = filesOf(options).map((path) => existsSync(path) && realpathSync(path));
      try {
        const config = configure(options, read, machine);
        const key = digest(JSON.stringify([origin.version, programDigest, config, permissions, places]));
        return { program: file, varied, config, job: { key, origin, program, options } };
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        return { program: file, varied, impossible: error.message };
      }
    });
  });
  const reasons = cells.flatMap((cell) => ('impossible' in cell ? cell.impossible : []));
  if (reasons.length === cells.length) throw new UserError(reasons[0]);
  return cells;
}

function checkRequest(
  programs: readonly SweepProgram[],
  configurations: readonly Settings[],
  fixed: Settings,
  added: OptionTable,
): void {
  if (programs.length === 0 || configurations.length === 0) {
    throw new UserError('a sweep needs at least one program and one configuration');
  }
  checkOptions(fixed, { ...SHARED_OPTIONS, ...added });
  for (const settings of configurations) checkOptions(settings, { ...SETTINGS, ...added });
  const both = variedNames(configurations).find((name) => fixed[name] !== undefined);
  if (both) throw new UserError(`--${spell(both)} is both fixed and varied; leave it out, or --vary something else`);
  for (const { settings = {} } of programs) checkOptions(settings, { ...SETTINGS, ...added });
  const names = programs.map(({ file, settings }) => JSON.stringify([file, settings]));
  const twice = programs.find((_, i) => names.indexOf(names[i]) !== i);
  if (twice) throw new UserError(`${twice.file} is given twice`);
}

function base64(contents: string | Uint8Array): string {
  return Buffer.from(contents).toString('base64');
}
