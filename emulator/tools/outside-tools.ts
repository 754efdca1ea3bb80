/** Runs the programs that are not ours. */
import { spawn } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { UserError } from '../../hdl/errors/user-error.ts';

const DEBIAN_PACKAGES = {
  verilator: 'verilator',
  'g++': 'g++',
  make: 'make',
  mkfifo: 'coreutils',
  yosys: 'yosys',
  'nextpnr-ice40': 'nextpnr-ice40',
  gtkwave: 'gtkwave',
  vcd2fst: 'gtkwave',
} as const;

export type Tool = keyof typeof DEBIAN_PACKAGES;

export interface ToolOptions {
  readonly cwd?: string;
  /** Ends the tool. The promise then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

const LINES_SHOWN = 12;

export class ToolFailure extends UserError {
  override name = 'ToolFailure';
  /** All that the tool printed. */
  readonly output: string;

  constructor(tool: Tool, ending: string, output: string) {
    super([`${tool} failed with ${ending}:`, ...output.trimEnd().split('\n').slice(-LINES_SHOWN)].join('\n  '));
    this.output = output;
  }
}

/** @throws UserError, which names the package to install. */
export function findTool(tool: Tool): string {
  const path = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, tool))
    .find(isExecutable);
  if (path) return resolve(path);
  throw new UserError(`${tool} is not on the PATH; install the Debian package ${DEBIAN_PACKAGES[tool]}`);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** All that a tool prints, on either stream. */
export async function runTool(tool: Tool, args: readonly string[], { cwd, signal }: ToolOptions = {}): Promise<string> {
  signal?.throwIfAborted();
  const child = spawn(findTool(tool), args, { cwd, signal, stdio: ['ignore', 'pipe', 'pipe'] });
  const streams = [child.stdout, child.stderr];
  let output = '';
  for (const stream of streams) stream.setEncoding('utf8').on('data', (text) => (output += text));
  const failure = await new Promise<string | undefined>((settle) => {
    child.on('error', ({ message }) => settle(message));
    child.on('close', (status, killer) => settle(status === 0 ? undefined : (killer ?? `status ${status}`)));
  });
  // Whatever a killed tool has started ends when it next prints.
  for (const stream of streams) stream.destroy();
  // Ctrl-C reaches the tool too, and we may hear of its end before we hear of the signal.
  await setImmediate();
  signal?.throwIfAborted();
  if (failure) throw new ToolFailure(tool, failure, output);
  return output;
}

export async function toolVersion(tool: Tool): Promise<string> {
  return (await runTool(tool, ['--version'])).split('\n')[0].trim();
}
