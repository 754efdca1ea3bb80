import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CapturedStreams, run } from '../../../host/index.ts';
import { shellCommand } from '../../../host/output/shell.ts';
import { FLOPHOUSE } from '../../host/cli/flophouse.ts';
import { scratch } from '../../host/scratch.ts';
import { findTool, scratchFile, toolOutput } from '../tools.ts';
import { compileC } from './gcc.ts';

const LINKS = { file: 'file', folder: 'folder', absent: 'nothing', loop: 'to-loop', slash: 'file/', odd: 'odd\xff' };

/** What a command prints between two others that share its files, and the names that it leaves. */
function inFolder(command: readonly string[], redirection: string) {
  const [path, outside] = [scratch({ file: '' }), scratch({ input: 'first\nabcdefghij' })];
  const odd = (name: string) => Buffer.from(name, 'latin1');
  mkdirSync(path('folder'));
  for (const name of ['folder/inner', 'odd\xff']) writeFileSync(odd(path(name)), '');
  for (const [name, target] of Object.entries(LINKS)) symlinkSync(odd(target), path(`to-${name}`));
  const script = `{ read line; echo before; ${shellCommand(command)}; echo after $?; } <"$0" ${redirection}"$1" 2>/dev/null`;
  spawnSync('sh', ['-c', script, outside('input'), outside('output')], { cwd: path() });
  return { lines: readFileSync(outside('output'), 'latin1').split('\n'), names: readdirSync(path(), 'latin1') };
}

test.each(['>', '>>'])('paths, and seeks in files redirected with < and %s, go as under qemu-ppc', (redirection) => {
  const program = scratchFile('paths', compileC(new URL('paths.c', import.meta.url), '-O1'));
  const theirs = inFolder([findTool('qemu-ppc'), program], redirection);
  // ENOTDIR is 20.
  expect(theirs.lines).toEqual(expect.arrayContaining(['file/ 14', 'input starts at 6', 'bcdef 5', 'after 0']));
  expect(inFolder([...FLOPHOUSE, 'run', program, '--engine=isa', '--allow-write=.'], redirection)).toEqual(theirs);
});

test.each([[[]], [['-s']]])("glibc's start-up, linked with %j, is named, with a command that works", async (flags) => {
  const path = scratch({
    'hello.c': '#include <stdio.h>\nint main(void) { puts("hello"); }',
    'program.c': '#include "system.h"\nint main(int argc, char **argv) { show("hello", 1); return 0; }',
  });
  toolOutput('powerpc-linux-gnu-gcc', ['-static', ...flags, 'hello.c', '-o', 'hello'], { cwd: path() });
  const streams = new CapturedStreams();
  const { status, message } = await run({ file: path('hello') }, { engine: 'isa', streams });
  expect([status, message]).toEqual([70, expect.stringContaining("This is a C library's start-up")]);
  spawnSync('sh', ['-c', message!.split('\n').at(-1)!], { cwd: path() });
  await run({ file: path('a.out') }, { engine: 'isa', streams });
  expect(streams.stdout.toString()).toBe('hello 1\n');
});
