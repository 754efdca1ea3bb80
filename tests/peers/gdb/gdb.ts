import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import type { RunOptions, Source } from '../../../host/index.ts';
import { serve } from '../../host/debug/client.ts';
import { findTool } from '../tools.ts';

const MARK = '<next command>';

/** Has gdb connect and give the commands. The result has what it printed for each. */
export function startGdb(target: string, commands: readonly string[], file?: string) {
  const script = [`target remote ${target}`, ...commands].flatMap((line) => ['-ex', line, '-ex', `echo ${MARK}`]);
  // One pipe for both streams keeps their order.
  const words = [findTool('gdb-multiarch'), '-nx', '-batch', ...(file ? [file] : []), ...script];
  const child = spawn('sh', ['-c', 'exec "$@" 2>&1', 'sh', ...words]);
  onTestFinished(() => void child.kill('SIGKILL'));
  let text = '';
  child.stdout.on('data', (piece) => (text += piece));
  return { child, said: once(child, 'close').then(() => text.split(MARK).slice(1, -1)) };
}

/** Each step is a command, and perhaps what gdb must print for it. */
export type Script = readonly (readonly [command: string, expected?: string | RegExp])[];

export async function debug(source: Source, options: RunOptions, script: Script) {
  const { port, ended } = await serve(source, options);
  const commands = script.map(([command]) => command);
  const said = await startGdb(`127.0.0.1:${port}`, commands).said;
  script.forEach(([command, expected], i) => expected && expect.soft(said[i], `${i}: ${command}`).toMatch(expected));
  return { ...(await ended), said };
}

/** Each frame of gdb's `bt`, as its procedure and its line. */
export const framesIn = (text: string) =>
  [...text.matchAll(/^#\d+ +(?:0x\w+ in )?(.+?) \(.*\) at .*:(\d+)$/gm)].map(([, name, line]) => `${name}:${line}`);
