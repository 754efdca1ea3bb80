// Makes what the built modules would otherwise make at each start: the template of `run --html`, the bundle that
// host/bundle/load.ts runs, and a cache with the standard machines in it.
import { decode, encode } from '@jridgewell/sourcemap-codec';
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import process from 'node:process';
import { PREPARED_CACHE } from './dist/emulator/tools/saved.js';
import { bundlePath } from './dist/host/bundle/load.js';
import { OPTIONS } from './dist/host/options/table.js';
import { BUILT_TEMPLATE, bundleTemplate } from './dist/host/trace/page/template.js';

/** It calls on enough of the compiler that most programs find their bytecode. */
const PROGRAM = `
  (define-record-type point (make-point x) point? (x point-x))
  (define (sum items) (let loop ((items items) (total 0)) (if (null? items) total (loop (cdr items) (+ total (car items))))))
  (display (call/cc (lambda (return) (return (sum (map (lambda (x) (point-x (make-point x))) '(1 2.5)))))))`;

/** `import()` of anything but a module of ours. */
const OUTSIDE_IMPORT = /(?<=await )import\((?!['"]\.)|(?<![.\w])import\((?=['"][^.])/g;

/** A script has neither `import.meta` nor `import()`, so it uses what the loader gives it. */
const asScript = {
  name: 'as-script',
  setup({ onLoad, onResolve }) {
    onResolve({ filter: /\/loaded-version\.js$/ }, () => ({ path: 'loaded-version', external: true }));
    onLoad({ filter: /\.js$/ }, ({ path }) => {
      const url = `(CODE_URL + ${JSON.stringify(relative('dist', path).replaceAll('\\', '/'))})`;
      const text = readFileSync(path, 'utf8');
      return { contents: text.replaceAll('import.meta.url', url).replace(OUTSIDE_IMPORT, 'importOutside(') };
    });
  },
};

async function bundle(path) {
  const { outputFiles } = await build({
    absWorkingDir: resolve('dist'),
    entryPoints: ['host/bundle/contents.js'],
    outfile: 'bundle.js',
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'cjs',
    banner: { js: "(function (given) { 'use strict'; const { module, require, importOutside, CODE_URL } = given;" },
    footer: { js: '})' },
    sourcemap: 'external',
    plugins: [asScript],
    write: false,
  });
  const [map, script] = ['.map', '.js'].map((ending) => outputFiles.find(({ path }) => path.endsWith(ending)).text);
  const { sources, mappings } = JSON.parse(map);
  writeFileSync(`${path}.json`, JSON.stringify({ sources, lines: decode(mappings).map((line) => encode([line])) }));
  writeFileSync(path, script);
}

function flophouse(...words) {
  const env = { ...process.env, FLOPHOUSE_CACHE: PREPARED_CACHE, FLOPHOUSE_CACHE_SIZE: '' };
  execFileSync(process.execPath, ['dist/host/cli/main.js', ...words], { env, stdio: 'pipe', encoding: 'utf8' });
}

writeFileSync(BUILT_TEMPLATE, await bundleTemplate(resolve('host/trace/page/browser')));

const [source, executable] = ['sample.scm', 'sample'].map((name) => join(PREPARED_CACHE, name));
mkdirSync(PREPARED_CACHE, { recursive: true });
writeFileSync(source, PROGRAM);
// The machines come first, so that the bytecode is that of a run which finds its machine ready.
for (const preset of OPTIONS.preset.type.choices) flophouse('run', source, '--preset', preset);
// There is no path if a module seems newer than this process, as it may on a file server whose clock is ahead.
if (bundlePath()) await bundle(bundlePath());
flophouse('run', source);
flophouse('build', source, '-o', executable);
for (const file of [source, executable]) rmSync(file);
