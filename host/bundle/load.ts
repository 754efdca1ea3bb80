/**
 * Node takes longer to load our hundreds of modules than a small program takes to compile and run. So the build joins
 * them into one script, whose bytecode can be saved too. Only our own processes use it: the package's exports are the
 * modules themselves, and a `--machine` module is handed the same copy of the language that its process has.
 */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire, SourceMap, type SourceMapPayload } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Script } from 'node:vm';
import * as loaded from '../../emulator/tools/loaded-version.ts';
import { PREPARED_CACHE, Shelf } from '../../emulator/tools/saved.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import type { MODULES } from './contents.ts';

const FOLDERS = ['hdl', 'microcode', 'waveforms', 'emulator', 'host'];
const CODE_URL = pathToFileURL(loaded.CODE_FOLDER).href;

/** What the script, which is one function, is given in place of what a module would have. */
interface Surroundings {
  readonly module: { exports?: { MODULES: typeof MODULES } };
  readonly require: (name: string) => unknown;
  readonly importOutside: (name: string) => Promise<unknown>;
  readonly CODE_URL: string;
}

/** The script is named after the modules as they are now, so after an edit of one there is no such file. */
export function bundlePath(): string | undefined {
  const version = loaded.FROM_SOURCE ? undefined : loaded.loadedVersion(FOLDERS);
  return version && join(PREPARED_CACHE, `${version}.cjs`);
}

/** V8 makes bytecode only for the functions that are called, so each `purpose` has its own. */
export async function loadModules(purpose: string): Promise<typeof MODULES> {
  const path = bundlePath();
  const modules = path && existsSync(path) ? runBundle(path, purpose) : (await import('./contents.ts')).MODULES;
  (await modules.optimiser()).spareOptimiser();
  return modules;
}

function runBundle(path: string, purpose: string): typeof MODULES {
  const require = createRequire(import.meta.url);
  const surroundings: Surroundings = {
    module: {},
    // Sharing that module spares reading all our code again.
    require: (name) => (name === 'loaded-version' ? loaded : require(name)),
    importOutside: (name) => import(name),
    CODE_URL,
  };
  nameModulesInStacks(path);
  compile(path, purpose).runInThisContext()(surroundings);
  return surroundings.module.exports!.MODULES;
}

function compile(filename: string, purpose: string): Script {
  const source = readFileSync(filename, 'utf8');
  const shelf = new Shelf(...FOLDERS);
  const { version, arch, execArgv, env } = process;
  const key = ['bytecode', purpose, version, arch, execArgv, env.NODE_OPTIONS ?? ''];
  let cachedData: Uint8Array | undefined;
  try {
    cachedData = shelf.read(key);
  } catch (error) {
    // A bad setting of the cache's size is for the command to report.
    if (error instanceof UserError) return new Script(source, { filename });
    throw error;
  }
  const script = new Script(source, { filename, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    // A command that failed may have called hardly anything.
    process.on('exit', (status) => status === 0 && shelf.write(key, script.createCachedData()));
  }
  return script;
}

/** The language finds the places of a design in stack traces, so those must be as they would be without the bundle. */
function nameModulesInStacks(bundle: string): void {
  /** A source map for each line, so that only the lines of a trace need be decoded. */
  let maps: { sources: string[]; lines: string[] } | undefined;

  function describe(frame: NodeJS.CallSite): string {
    if (frame.getFileName() !== bundle) return String(frame);
    const { sources, lines } = (maps ??= JSON.parse(readFileSync(`${bundle}.json`, 'utf8')) as NonNullable<
      typeof maps
    >);
    const [line, column] = [frame.getLineNumber()!, frame.getColumnNumber()!];
    const found = new SourceMap({ sources, mappings: lines[line - 1] ?? '' } as SourceMapPayload).findEntry(
      0,
      column - 1,
    );
    if (!('originalSource' in found)) return String(frame);
    const place = `${CODE_URL}${found.originalSource}:${found.originalLine + 1}:${found.originalColumn + 1}`;
    return String(frame).replace(`${bundle}:${line}:${column}`, () => place);
  }

  Error.prepareStackTrace = (error, frames) =>
    [Error.prototype.toString.call(error), ...frames.map(describe)].join('\n    at ');
}
