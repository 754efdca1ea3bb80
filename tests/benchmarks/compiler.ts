/** How long the built command takes to compile, against Chez Scheme. Each is a whole process. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildCommand, COMMAND } from './measuring/processes.ts';
import { longProgram } from './measuring/long-program.ts';

const ROUNDS = 5;

type Command = [program: string, args: string[], input?: string];

function seconds([program, args, input]: Command, cwd: string) {
  const start = performance.now();
  const { status, error, stderr } = spawnSync(program, args, { cwd, input });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed: ${error ?? stderr}`);
  return (performance.now() - start) / 1000;
}

/** The best time of each, taken in turn. */
function report(what: string, ours: Command, peer: string, theirs: Command, cwd: string, rounds = ROUNDS) {
  const best = [Infinity, Infinity];
  for (let round = 0; round < rounds; round++) {
    [ours, theirs].forEach((command, i) => (best[i] = Math.min(best[i], seconds(command, cwd))));
  }
  console.log(
    `${what}: ${(best[0] / best[1]).toFixed(1)} times ${peer} (${best[0].toFixed(2)} s, ${best[1].toFixed(2)} s)`,
  );
}

export default async function compiler(): Promise<void> {
  buildCommand();
  const flophouse = (...args: string[]): Command => [process.execPath, [COMMAND, ...args]];
  const build = (file: string) => flophouse('build', file, '-o', 'out');
  const folder = mkdtempSync(join(tmpdir(), 'flophouse-'));
  try {
    writeFileSync(join(folder, 'long.scm'), longProgram(5000));
    writeFileSync(join(folder, 'longer.scm'), longProgram(50_000));
    const chez: Command = ['chezscheme', ['-q'], '(compile-file "long.scm")'];
    report('compiling 5,000 lines', build('long.scm'), "Chez Scheme's compile-file", chez, folder);
    report('compiling 50,000 lines', build('longer.scm'), '5,000 lines', build('long.scm'), folder, 1);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
