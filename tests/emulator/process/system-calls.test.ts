import { closeSync, existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, realpathSync } from 'node:fs';
import { rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { ERRNO, fail } from '../../../emulator/process/errno.ts';
import { OPEN_FLAGS } from '../../../emulator/process/files.ts';
import { Memory } from '../../../emulator/process/memory.ts';
import type { Refusal } from '../../../emulator/process/permissions.ts';
import { CapturedStreams, hostStreams, type StandardStreams } from '../../../emulator/process/streams.ts';
import { SYSTEM_CALLS, SystemCalls } from '../../../emulator/process/system-calls.ts';

const { O_RDONLY, O_WRONLY, O_CREAT, O_TRUNC, O_APPEND, O_DIRECTORY } = OPEN_FLAGS;
const BUFFER = 0x2000;

let root: string;
let memory: Memory;
let system: SystemCalls;
let streams: CapturedStreams;
let refusals: Refusal[];

function boot(standard: StandardStreams): void {
  system = new SystemCalls({
    memory,
    streams: standard,
    readable: [join(root, 'in')],
    writable: [join(root, 'out'), join(root, 'new.txt')],
    heap: { start: 0x4000, limit: 0x6000 },
    onRefusal: (refusal) => refusals.push(refusal),
  });
}

/** Puts a string argument in memory. Returns the result, a negated error number, or how the program ended. */
function call(name: keyof typeof SYSTEM_CALLS, ...args: (number | string)[]): number | string {
  const words = args.map((arg) => {
    if (typeof arg === 'number') return arg >>> 0;
    memory.writeBytes(0x1000, Buffer.from(`${arg}\0`));
    return 0x1000;
  });
  const outcome = system.call(SYSTEM_CALLS[name], [...words, 0, 0, 0], 0x1234);
  return outcome.kind === 'exit' ? `exit ${outcome.status}` : outcome.failed ? -outcome.value : outcome.value;
}

beforeEach(() => {
  root = realpathSync(mkdtempSync(join(tmpdir(), 'flophouse-')));
  for (const folder of ['in', 'out', 'inside']) mkdirSync(join(root, folder));
  writeFileSync(join(root, 'in/data'), 'abcdef');
  writeFileSync(join(root, 'inside/other'), 'other');
  memory = Memory.ofSize(0x8000);
  streams = new CapturedStreams('input');
  refusals = [];
  boot(streams);
});

afterEach(() => {
  system.close();
  rmSync(root, { recursive: true });
});

test('the standard streams', () => {
  expect([call('read', 0, BUFFER, 3), call('read', 0, BUFFER + 3, 9), call('read', 0, BUFFER, 9)]).toEqual([3, 2, 0]);
  expect([call('write', 1, BUFFER, 5), call('write', 2, 'oops', 4)]).toEqual([5, 4]);
  expect([streams.stdout.toString(), streams.stderr.toString()]).toEqual(['input', 'oops']);
  expect([call('write', 0, BUFFER, 1), call('write', 9, BUFFER, 1)]).toEqual([-ERRNO.EBADF, -ERRNO.EBADF]);
  expect([call('write', 1, 0, 1), call('read', 0, BUFFER, -1)]).toEqual([-ERRNO.EFAULT, -ERRNO.EFAULT]);
  expect(call('lseek', 1, 0, 0)).toBe(-ERRNO.ESPIPE);
});

test("the host's streams use its descriptors", () => {
  const [input, output] = [openSync(join(root, 'in/data'), 'r'), openSync(join(root, 'copy'), 'w')];
  boot(hostStreams([input, output, output]));
  call('write', 1, BUFFER, call('read', 0, BUFFER, 100));
  [input, output].forEach((descriptor) => closeSync(descriptor));
  expect(readFileSync(join(root, 'copy'), 'utf8')).toBe('abcdef');
});

test('exit, a closed pipe and an unknown call end the run', () => {
  expect([call('exit', 259), call('exit_group', 0)]).toEqual(['exit 3', 'exit 0']);
  boot({ read: () => 0, write: () => fail('EPIPE') });
  expect(call('write', 1, BUFFER, 1)).toBe('exit 141');
  expect(() => system.call(2, [], 0x1234)).toThrow('unknown system call 2 at 0x00001234');
});

test('allowed files can be read, written, appended to and deleted', () => {
  const folder = call('open', join(root, 'in'), O_DIRECTORY);
  const input = call('openat', folder, 'data', O_RDONLY);
  expect([folder, input, call('lseek', input, -2, 2), call('read', input, BUFFER, 9)]).toEqual([3, 4, 4, 2]);
  const path = join(root, 'new.txt');
  for (const flags of [O_CREAT, O_APPEND]) {
    const output = call('open', path, O_WRONLY | flags, 0o600);
    expect([output, call('write', output, BUFFER, 2), call('close', output)]).toEqual([5, 2, 0]);
  }
  expect(readFileSync(path, 'utf8')).toBe('efef');
  expect([call('unlink', path), call('access', path, 0), refusals]).toEqual([0, -ERRNO.ENOENT, []]);
});

test('other files are refused and reported, wherever the path seems to lead', () => {
  symlinkSync(join(root, 'inside'), join(root, 'in/link'));
  symlinkSync('../absent', join(root, 'out/dangling'));
  const results = [
    call('open', `${root}/inside/other`, O_RDONLY),
    call('open', `${root}/in/link/other`, O_RDONLY),
    call('access', `${root}/in/link/../data`, 0),
    call('open', `${root}/in/data`, O_RDONLY | O_TRUNC),
    call('unlink', `${root}/in/data`),
    call('open', `${root}/out/dangling`, O_WRONLY | O_CREAT, 0o600),
  ];
  expect(results).toEqual(results.map(() => -ERRNO.EACCES));
  expect(refusals.map(({ access, resolved }) => `${access} ${resolved.slice(root.length)}`)).toEqual([
    ...['read /inside/other', 'read /inside/other', 'read /data'],
    ...['write /in/data', 'write /in/data', 'write /absent'],
  ]);
  expect(existsSync(join(root, 'absent'))).toBe(false);
});

test('a loop of links is an error, and unlink removes a link rather than its target', () => {
  symlinkSync('loop', join(root, 'out/loop'));
  symlinkSync('../in/data', join(root, 'out/link'));
  expect([call('open', `${root}/out/loop`, O_RDONLY), call('unlink', `${root}/out/link`)]).toEqual([-ERRNO.ELOOP, 0]);
  expect(existsSync(join(root, 'in/data'))).toBe(true);
});

test('brk moves within its limits and hands out zeros', () => {
  expect([call('brk', 0), call('brk', 0x5000), call('brk', 0x6001)]).toEqual([0x4000, 0x5000, 0x5000]);
  memory.write32(0x4ffc, 7);
  expect([call('brk', 0x4000), call('brk', 0x6000), memory.read32(0x4ffc)]).toEqual([0x4000, 0x6000, 0]);
});

test('a path that Linux would not follow reaches no file', () => {
  writeFileSync(join(root, 'out/victim'), '');
  const ends = ['victim/', 'victim/.', 'victim/../victim', 'absent/../victim'];
  const expected = [-ERRNO.ENOTDIR, -ERRNO.ENOTDIR, -ERRNO.ENOTDIR, -ERRNO.ENOENT];
  for (const name of ['unlink', 'access', 'open'] as const) {
    expect(ends.map((end) => call(name, `${root}/out/${end}`, 0))).toEqual(expected);
  }
  expect(existsSync(join(root, 'out/victim'))).toBe(true);
});

test('a slash after a link does not lead out of what is allowed', () => {
  symlinkSync('../inside', join(root, 'in/link'));
  expect(call('open', `${root}/in/link/`, OPEN_FLAGS.O_NOFOLLOW)).toBe(-ERRNO.EACCES);
});

test('a given input can be read again', () => {
  expect([call('lseek', 0, -2, 2), call('read', 0, BUFFER, 9), call('lseek', 0, 0, 0)]).toEqual([3, 2, 0]);
  expect(call('read', 0, BUFFER, 9)).toBe(5);
});
