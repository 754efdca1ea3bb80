/** `npm run bench [NAME...]`. Each benchmark has a process of its own, so that none warms up or swells another. */
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg } from 'node:os';

/** A module with no default export only serves the others. */
function modulesIn(path: string): Map<string, URL> {
  const folder = new URL(path, import.meta.url);
  const files = readdirSync(folder).filter(
    (file) => file.endsWith('.ts') && /^export default /m.test(readFileSync(new URL(file, folder), 'utf8')),
  );
  return new Map(files.map((file) => [file.slice(0, -'.ts'.length), new URL(file, folder)]));
}

const usual = modulesIn('../');
const all = new Map([...usual, ...modulesIn('../long/')]);
const names = process.argv.length > 2 ? process.argv.slice(2) : [...usual.keys()];
const unknown = names.find((name) => !all.has(name));
if (unknown !== undefined) {
  console.error(`no benchmark \`${unknown}\`; choose from ${[...all.keys()].join(', ')}`);
  process.exit(2);
}

console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores, load ${loadavg()[0].toFixed(1)}, Node ${process.version}`,
);
// No benchmark finds compiled code from an earlier one. Verilator's builds are kept.
const env = { ...process.env, FLOPHOUSE_CACHE_SIZE: '0' };
for (const name of names) {
  console.log(`\n### ${name}\n`);
  const script = `import(${JSON.stringify(all.get(name))}).then((module) => module.default())`;
  const { status } = spawnSync(process.execPath, [...process.execArgv, '--eval', script], { stdio: 'inherit', env });
  if (status !== 0) process.exitCode = 1;
}
