import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { component, elaborate, emitVerilog } from '../../../hdl/language/index.ts';
import { scratchFolder } from '../../peers/tools.ts';

const inProject = (path: string): URL => new URL(`../../../${path}`, import.meta.url);
const page = readFileSync(inProject('docs/language.md'), 'utf8');
const blocks = (language: string): string[] =>
  [...page.matchAll(/^```(\w+)\n([^]*?)^```$/gm)].flatMap(([, tag, text]) => (tag === language ? [text] : []));

test('the examples of docs/language.md run, and print what the page shows', () => {
  const cwd = scratchFolder();
  const program = blocks('ts')
    .join('\n')
    .replaceAll('flophouse/hdl', inProject('hdl/language/index.ts').href)
    .replaceAll('flophouse/simulator', inProject('emulator/simulator/index.ts').href);
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(cwd, 'queue.ts'), program);
  const tsx = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
  const printed = execFileSync(process.execPath, ['--import', tsx, 'queue.ts'], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, FORCE_COLOR: '0' },
  });
  expect(printed).toBe(blocks('text').join(''));
  expect(readdirSync(cwd).sort().join(' ')).toBe('package.json queue.fir queue.svg queue.ts queue.v queue.vcd');
});

test('the page lists each lint warning that the Verilog turns off', () => {
  const { text } = emitVerilog(elaborate(component('Empty', {}, () => {})));
  const waived = [...text.matchAll(/lint_off (\w+)/g)].map(([, code]) => `\`${code}\``);
  expect(page.match(/(?<=^\| (`\w+`, )?)`[A-Z]+`/gm)).toEqual(waived);
});
