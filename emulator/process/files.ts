import { accessSync, closeSync, constants, fstatSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { fail } from './errno.ts';
import type { Permissions } from './permissions.ts';
import { deviceCursor, type Cursor, type StandardStreams } from './streams.ts';

/** The flags of `open` on PowerPC Linux. The last two differ from other processors'. */
export const OPEN_FLAGS = {
  O_RDONLY: 0,
  O_WRONLY: 0o1,
  O_RDWR: 0o2,
  O_CREAT: 0o100,
  O_EXCL: 0o200,
  O_TRUNC: 0o1000,
  O_APPEND: 0o2000,
  O_DIRECTORY: 0o40000,
  O_NOFOLLOW: 0o100000,
} as const;

/** Stands for the working directory in `openat`. */
export const AT_FDCWD = -100;

/** Linux's usual limit, which also keeps a program from using up the host's descriptors. */
const MOST_DESCRIPTORS = 1024;
const LARGEST_OFFSET = 0x7fff_ffff;
const W_OK = 2;
const SEEK_END = 2;
const SLASH = Buffer.from('/');

interface HostFile {
  readonly descriptor: number;
  /** Absolute, and with no link in it. */
  readonly path: Buffer;
  readonly appends: boolean;
  /** Node has no `lseek`, so we keep the offset. Pipes and devices keep their own. */
  position: number | null;
}

type OpenFile = HostFile | 0 | 1 | 2;

/** A program's file descriptors. Each method is the system call of its name, and throws an error with a code. */
export class Files {
  readonly #table: (OpenFile | undefined)[] = [0, 1, 2];
  readonly #streams: StandardStreams;
  readonly #permissions: Permissions;

  constructor(streams: StandardStreams, permissions: Permissions) {
    this.#streams = streams;
    this.#permissions = permissions;
  }

  openat(folder: number, name: Buffer, flags: number, mode: number): number {
    const { O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND, O_NOFOLLOW } = OPEN_FLAGS;
    const access = flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC) ? 'write' : 'read';
    const keepsLink = flags & O_NOFOLLOW || (flags & O_CREAT && flags & O_EXCL);
    // A slash at the end asks for the folder that a link leads to, even under O_NOFOLLOW. No such thing can be created.
    const follow = name.at(-1) === SLASH[0] ? !(flags & O_CREAT) : !keepsLink;
    const given = this.#relativeTo(folder, name);
    const path = this.#permissions.check(given, access, follow);
    const free = this.#table.includes(undefined) ? this.#table.indexOf(undefined) : this.#table.length;
    if (free === MOST_DESCRIPTORS) fail('EMFILE');
    let hostFlags = 0;
    for (const [flag, bit] of Object.entries(OPEN_FLAGS)) {
      if (flags & bit) hostFlags |= constants[flag as keyof typeof OPEN_FLAGS];
    }
    const descriptor = openSync(given, hostFlags, mode & 0o777);
    const found = fstatSync(descriptor);
    const position = found.isFile() || found.isDirectory() ? 0 : null;
    this.#table[free] = { descriptor, path, appends: (flags & O_APPEND) !== 0, position };
    return free;
  }

  close(descriptor: number): void {
    const file = this.#get(descriptor);
    this.#table[descriptor] = undefined;
    if (typeof file !== 'number') closeSync(file.descriptor);
  }

  closeAll(): void {
    this.#table.forEach((file, descriptor) => {
      if (file !== undefined) this.close(descriptor);
    });
  }

  read(descriptor: number, buffer: Uint8Array): number {
    const file = this.#get(descriptor);
    if (typeof file === 'number') return file === 0 ? this.#streams.read(buffer) : fail('EBADF');
    const count = readSync(file.descriptor, buffer, 0, buffer.length, file.position);
    if (file.position !== null) file.position += count;
    return count;
  }

  write(descriptor: number, bytes: Uint8Array): number {
    const file = this.#get(descriptor);
    if (typeof file === 'number') {
      this.#streams.write(file === 0 ? fail('EBADF') : file, bytes);
      return bytes.length;
    }
    if (file.appends && file.position !== null) file.position = fstatSync(file.descriptor).size;
    const count = writeSync(file.descriptor, bytes, 0, bytes.length, file.position);
    if (file.position !== null) file.position += count;
    return count;
  }

  lseek(descriptor: number, offset: number, whence: number): number {
    const file = this.#get(descriptor);
    if (whence > SEEK_END) fail('EINVAL');
    const cursor = (typeof file === 'number' ? this.#streams.cursor?.(file) : cursorOf(file)) ?? fail('ESPIPE');
    const position = [0, cursor.position, cursor.size][whence] + offset;
    if (position < 0) fail('EINVAL');
    if (position > LARGEST_OFFSET) fail('EOVERFLOW');
    return cursor.moveTo(position);
  }

  unlink(path: Buffer): void {
    this.#permissions.check(path, 'write', false);
    unlinkSync(path);
  }

  access(path: Buffer, mode: number): void {
    if (mode > 7) fail('EINVAL');
    this.#permissions.check(path, mode & W_OK ? 'write' : 'read', true);
    accessSync(path, mode);
  }

  isStandardInput(descriptor: number): boolean {
    return this.#table[descriptor] === 0;
  }

  #get(descriptor: number): OpenFile {
    return this.#table[descriptor] ?? fail('EBADF');
  }

  #relativeTo(folder: number, name: Buffer): Buffer {
    if (folder === AT_FDCWD || name.length === 0 || name[0] === SLASH[0]) return name;
    const file = this.#get(folder);
    if (typeof file === 'number' || !fstatSync(file.descriptor).isDirectory()) return fail('ENOTDIR');
    return Buffer.concat([file.path, SLASH, name]);
  }
}

function cursorOf(file: HostFile): Cursor | undefined {
  const { descriptor, position } = file;
  if (position === null) return deviceCursor(descriptor);
  return { position, size: fstatSync(descriptor).size, moveTo: (wanted) => (file.position = wanted) };
}
