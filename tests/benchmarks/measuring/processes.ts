/** Whole processes of the built package. */
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_FOLDER } from '../../../host/installation.ts';
import { endedChildrenSeconds } from './meters.ts';

export const DIST = join(PACKAGE_FOLDER, 'dist');
export const COMMAND = join(DIST, 'host/cli/main.js');

const SOURCES = ['hdl', 'microcode', 'waveforms', 'emulator', 'host'];

/** Unless the build is newer than all the source. */
export function buildCommand(): void {
  const changed = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const sources = SOURCES.map((name) => join(PACKAGE_FOLDER, name)).flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
  );
  if (sources.every((source) => changed(source) < changed(COMMAND))) return;
  const { status } = spawnSync(process.execPath, ['build.js'], { cwd: PACKAGE_FOLDER, stdio: 'inherit' });
  if (status !== 0) throw new Error('the build failed');
}

/** Only a process itself can tell its peak of memory, as it ends. */
const METER = `const fs = require('fs'); process.on('exit', () => fs.writeSync(3, fs.readFileSync('/proc/self/status')));`;

export interface Ended {
  readonly output: string;
  /** CPU time over all its threads, from its start to its exit. */
  readonly seconds: number;
  readonly peakMegabytes: number;
}

/** Runs Node in `folder`, with what it compiles kept in `cache`. */
export function runNode(args: readonly string[], folder: string, cache: string, expectedStatus = 0): Ended {
  const meter = join(folder, 'peak.cjs');
  writeFileSync(meter, METER);
  const env = { ...process.env, FLOPHOUSE_CACHE: cache, FLOPHOUSE_CACHE_SIZE: '' };
  const before = endedChildrenSeconds();
  const { status, error, output } = spawnSync(process.execPath, ['--require', meter, ...args], {
    cwd: folder,
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  if (status !== expectedStatus) throw new Error(`node ${args.join(' ')} failed: ${error ?? output[2]}`);
  const peakMegabytes = Math.round(Number(/VmHWM:\s*(\d+)/.exec(output[3]!)![1]) / 1024);
  return { output: output[1]!, seconds: endedChildrenSeconds() - before, peakMegabytes };
}
