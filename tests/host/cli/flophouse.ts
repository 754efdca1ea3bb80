import { spawn, type SpawnOptions } from 'node:child_process';
import { onTestFinished } from 'vitest';
import { nodeArguments } from '../../../host/installation.ts';

export const FLOPHOUSE = [process.execPath, ...nodeArguments('host/cli/main')];

/** Starts the command line in a process of its own. Its standard input stays open. */
export function start(words: readonly string[], options: Pick<SpawnOptions, 'cwd' | 'env'> = {}) {
  const child = spawn(FLOPHOUSE[0], [...FLOPHOUSE.slice(1), ...words], options);
  onTestFinished(() => void child.kill('SIGKILL'));
  const text = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'] as const) child[name].on('data', (piece) => (text[name] += piece));
  const ended = new Promise<typeof text & { status: number | null }>((resolve) =>
    child.on('close', (status) => resolve({ status, ...text })),
  );
  return { child, text, ended };
}
