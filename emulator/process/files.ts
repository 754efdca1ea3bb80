import { accessSync, closeSync, constants, fstatSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import { fail } from './errno.ts';
import type { Permissions } from './permissions.ts';
import type { StandardStreams } from './streams.ts';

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

interface HostFile {
  readonly descriptor: number;
  readonly path: string;
  readonly appends: boolean;
  /** Node has no `lseek`, so we keep the offset. Pipes and devices have none. */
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

  openat(folder: number, name: string, flags: number, mode: number): number {
    const { O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND, O_NOFOLLOW } = OPEN_FLAGS;
    const access = flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC) ? 'write' : 'read';
    const follow = !(flags & O_NOFOLLOW) && !(flags & O_CREAT && flags & O_EXCL);
    const path = this.#permissions.check(this.#relativeTo(folder, name), access, follow);
    const free = this.#table.includes(undefined) ? this.#table.indexOf(undefined) : this.#table.length;
    if (free === MOST_DESCRIPTORS) fail('EMFILE');
    let hostFlags = 0;
    for (const [flag, bit] of Object.entries(OPEN_FLAGS)) {
      if (flags & bit) hostFlags |= constants[flag as keyof typeof OPEN_FLAGS];
    }
    const descriptor = openSync(path, hostFlags, mode & 0o777);
    const position = fstatSync(descriptor).isFile() ? 0 : null;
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
    if (typeof file === 'number' || file.position === null) return fail('ESPIPE');
    const position = ([0, file.position, fstatSync(file.descriptor).size][whence] ?? fail('EINVAL')) + offset;
    if (position < 0) fail('EINVAL');
    if (position > LARGEST_OFFSET) fail('EOVERFLOW');
    file.position = position;
    return position;
  }

  unlink(path: string): void {
    unlinkSync(this.#permissions.check(path, 'write', false));
  }

  access(path: string, mode: number): void {
    if (mode > 7) fail('EINVAL');
    accessSync(this.#permissions.check(path, mode & W_OK ? 'write' : 'read', true), mode);
  }

  isStandardInput(descriptor: number): boolean {
    return this.#table[descriptor] === 0;
  }

  #get(descriptor: number): OpenFile {
    return this.#table[descriptor] ?? fail('EBADF');
  }

  #relativeTo(folder: number, name: string): string {
    if (folder === AT_FDCWD || name === '' || isAbsolute(name)) return name;
    const file = this.#get(folder);
    if (typeof file === 'number' || !fstatSync(file.descriptor).isDirectory()) return fail('ENOTDIR');
    return file.path + sep + name;
  }
}
