/** Whole processes of the built command, each on a one-line program that it has not seen, against bare Node. */
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../emulator/tools/cache.ts';
import { PACKAGE_FOLDER } from '../../host/installation.ts';
import { endedChildrenSeconds } from './measuring/meters.ts';
import { printTable } from './measuring/report.ts';

const ROUNDS = 10;

/** With this set, Node reads a file of certificates whenever it starts, which can take longer than the rest of its start. */
const CERTIFICATES = 'NODE_EXTRA_CA_CERTS';

function node(args: string[], cwd: string, env = process.env): void {
  const { status, error, stderr } = spawnSync(process.execPath, args, { cwd, env });
  if (status !== 0) throw new Error(`node ${args.join(' ')} failed: ${error ?? stderr}`);
}

/** The cases take turns. Wall time is the best of the rounds, and CPU time their mean. */
function measure(folder: string, environment: NodeJS.ProcessEnv): void {
  const run = [join(PACKAGE_FOLDER, 'dist/host/cli/main.js'), 'run', 'line.scm'];
  const cases: Record<string, (round: number) => string[]> = {
    'Bare Node': () => ['-e', '0'],
    'A standard machine': () => run,
    'A machine not seen before': (round) => [...run, `--miss-penalty=${100 + round}`],
    'That machine again': (round) => [...run, `--miss-penalty=${100 + round}`],
  };
  const rows = Object.keys(cases).map((name) => ({ name, wall: Infinity, cpu: 0 }));
  const cache = join(folder, 'cache');
  for (let round = 0; round < ROUNDS; round++) {
    rmSync(cache, { recursive: true, force: true });
    for (const [i, row] of rows.entries()) {
      writeFileSync(join(folder, 'line.scm'), `(display (+ ${round} ${i}))`);
      const [start, before] = [performance.now(), endedChildrenSeconds()];
      node(cases[row.name](round), folder, { ...environment, FLOPHOUSE_CACHE: cache, FLOPHOUSE_CACHE_SIZE: '' });
      row.wall = Math.min(row.wall, (performance.now() - start) / 1000);
      row.cpu += (endedChildrenSeconds() - before) / ROUNDS;
    }
  }
  const [bare] = rows;
  printTable(
    rows.map(({ name, wall, cpu }) => ({
      Process: name,
      'Wall, s': wall,
      'Over bare Node': wall / bare.wall,
      'CPU, s': cpu,
      'Over its CPU': cpu / bare.cpu,
    })),
  );
}

export default function startUp(): void {
  node(['build.js'], PACKAGE_FOLDER);
  const folder = scratchFolder();
  try {
    measure(folder, { ...process.env, [CERTIFICATES]: undefined });
    if (!process.env[CERTIFICATES]) return;
    console.log(`With ${CERTIFICATES} set, as it is here:\n`);
    measure(folder, process.env);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
