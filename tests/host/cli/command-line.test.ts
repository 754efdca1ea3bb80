import { once } from 'node:events';
import { accessSync, constants, existsSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { op } from '../../../host/assembler/mnemonics.ts';
import { runCommandLine } from '../../../host/cli/command-line.ts';
import * as terminal from '../../../host/cli/terminal.ts';
import { copier, executable, exit, printer } from '../run/executables.ts';
import { scratch } from '../scratch.ts';
import { start } from './flophouse.ts';

/** Spies, since a mock would miss the commands that another file in this worker has loaded already. */
async function flophouse(...words: string[]) {
  const said = { stdout: '', stderr: '' };
  const spies = [
    vi.spyOn(terminal, 'print').mockImplementation((text) => void (said.stdout += text)),
    vi.spyOn(terminal, 'report').mockImplementation((text) => void (said.stderr += text)),
  ];
  try {
    return { status: await runCommandLine(words), ...said };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

test.each([
  ['', 'give a command first; the commands are run, build, compare'],
  ['rum a', 'unknown command `rum`; did you mean `run`?'],
  ['run', 'run needs a file; see `flophouse run --help`'],
  ['run a b', 'unknown argument: b'],
  ['run a --stackcache 1K', 'run has no option --stackcache; did you mean `--stack-cache`?'],
  ['run a --heap', 'not enough arguments following: heap'],
  ['run a --heap lots', '--heap is `lots`; it must be a multiple of 16 from 4K to 752M'],
  ['run a --max-cycles=-1', '--max-cycles is `-1`; it must be a whole number from 1 up'],
  ['run a --engine rlt', '--engine is `rlt`; it must be rtl, isa'],
  ['run a --fold-case=yes', '--fold-case is `yes`; it must be true or false'],
  ['run a -checks software', '-checks needs two dashes: --checks'],
  ['run -', '`-` does not stand for a standard stream; give /dev/stdin'],
  ['run a --stats -', '`-` does not stand for a standard stream'],
  ['a.scm', 'did you mean `flophouse run a.scm`?'],
  ['compare a --checks software', 'with no --vary it is --checks that varies'],
  ['run 007', 'cannot read 007: there is no such file'],
  ['build a', 'build needs -o FILE, --listing or --passes'],
  ['compare a --format xml', '--format is `xml`; it must be table, json, csv or markdown'],
  ['compare a --html no/such/page.html', 'cannot write no/such/page.html: its folder does not exist'],
  ['compare a -- b', 'compare takes nothing after --'],
])('`flophouse %s` is refused with status 2', async (line, message) => {
  const { status, stdout, stderr } = await flophouse(...line.split(' ').filter(Boolean));
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toContain(message);
});

test("`help` shows a command's options, each under its own heading", async () => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  expect((await flophouse('help', 'compare')).status).toBe(0);
  const [[help]] = log.mock.calls;
  expect(help.match(/^\w+:$/gm)).toEqual(['Options:', 'Compiler:', 'Machine:', 'Simulation:', 'Files:']);
});

test('the last of a repeated option wins, and the words after -- go to the program', async () => {
  const path = scratch({ count: executable([op.lwz(3, 0, 1), op.li(0, 1), op.sc()]) });
  const words = ['--engine=isa', '--heap', '1M', '--heap', '2m', '--stats', path('stats'), '-q', '--', '--heap', '3'];
  expect(await flophouse('run', path('count'), ...words)).toEqual({ status: 3, stdout: '', stderr: '' });
  expect(JSON.parse(readFileSync(path('stats'), 'utf8')).config.heap).toBe(2 << 20);
});

test('compare prints the table alone, writes its charts, and fails when a run does', async () => {
  const path = scratch({ good: printer('hello'), bad: printer('', exit(9)) });
  const { status, stdout, stderr } = await flophouse(
    ...['compare', path('good'), path('bad'), '--engine', 'isa', '--vary', 'heap=4K,8K', '--format', 'json', '-j', '1'],
    ...['--results', path('results'), '--html', path('page.html'), '--svg', path('charts')],
  );
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^1 of 4 runs done, about .* left.*of 4 runs, 2 failed$/),
  ]);
  expect(JSON.parse(stdout)).toMatchObject([
    { ratio: 1 },
    { config: { heap: 8192 } },
    { status: 9 },
    { state: 'failed' },
  ]);
  expect(readFileSync(path('page.html'), 'utf8')).toContain(`${path('bad')} --vary heap=4K,8K --engine isa</pre>`);
  expect(existsSync(path('charts/instructions-against-heap.svg'))).toBe(true);
});

test('as a process, it keeps standard output for the program, however its input arrives', async () => {
  const { child, ended } = start(['run', scratch({ copy: copier() })('copy'), '--engine', 'isa']);
  child.stdin.write('one ');
  setTimeout(() => child.stdin.end('two'), 1500);
  expect(await ended).toEqual({ status: 0, stdout: 'one two', stderr: expect.stringMatching(/instructions +15\n/) });
});

test('Ctrl-C reaches a program that waits for input, and leaves its statistics', async () => {
  const path = scratch({ wait: printer('? ', [op.li(0, 3), op.li(3, 0), op.sc(), ...exit(0)]) });
  const { child, ended } = start(['run', path('wait'), '--engine', 'isa', '--stats', path('stats')]);
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect((await ended).status).toBe(130);
  expect(JSON.parse(readFileSync(path('stats'), 'utf8'))).toMatchObject({ ending: 'interrupted' });
});

test('microcode lists the routines', async () => {
  expect(await flophouse('microcode')).toMatchObject({ status: 0, stdout: expect.stringContaining('\neviction:\n') });
});

test('build writes an executable and a listing, and spares its source', async () => {
  const path = scratch({ 'a.scm': '(CAR (LIST 7))' });
  const built = await flophouse('build', path('a.scm'), '--fold-case', '-o', path('a'), '--listing');
  expect(built).toMatchObject({ status: 0, stdout: expect.stringContaining('(CAR (LIST 7))') });
  accessSync(path('a'), constants.X_OK);
  expect((await flophouse('run', path('a'), '--engine=isa')).status).toBe(0);
  expect((await flophouse('build', path('a.scm'), '--fold-case', '-o', path('a.scm'))).stderr).toContain(
    'also an input',
  );
});
