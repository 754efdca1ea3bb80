// Makes dist/: the compiled TypeScript, and the Scheme and C++ that it reads from beside its own modules.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import process from 'node:process';

function node(script) {
  const { status } = spawnSync(process.execPath, [script], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

rmSync('dist', { recursive: true, force: true });
node(createRequire(import.meta.url).resolve('typescript/bin/tsc'));
for (const folder of ['host', 'emulator']) {
  cpSync(folder, `dist/${folder}`, {
    recursive: true,
    // An editor's lock file, such as `.#lists.scm`, may be a link to nowhere.
    filter: (path) => !basename(path).startsWith('.') && (/\.(scm|cpp)$/.test(path) || statSync(path).isDirectory()),
  });
}
chmodSync(JSON.parse(readFileSync('package.json', 'utf8')).bin.flophouse, 0o755);
// A process trusts only modules that are older than itself.
node('prepare.js');
