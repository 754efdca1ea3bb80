/**
 * The system calls of 32-bit PowerPC Linux, for every engine. The number is in r0 and the arguments from r3 on. The
 * result goes in r3; on failure it is a positive error number, and CR0's summary-overflow bit is set.
 */
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { PAGE, PAGE_TABLE } from '../../hdl/processor/architecture/memory-map.ts';
import { ERRNO, errorCode, fail, type ErrorCode } from './errno.ts';
import { AT_FDCWD, Files } from './files.ts';
import type { ByteMemory } from './memory.ts';
import { firstForbidden, pageFrom, READ_AND_WRITE } from './pages.ts';
import { PATH_MAX, Permissions, type AccessListeners, type AllowedPaths } from './permissions.ts';
import type { StandardStreams } from './streams.ts';

export const SYSTEM_CALLS = {
  exit: 1,
  read: 3,
  write: 4,
  open: 5,
  close: 6,
  unlink: 10,
  lseek: 19,
  access: 33,
  brk: 45,
  exit_group: 234,
  openat: 286,
} as const;

/** "FL". With 1 in r3 it starts a measured region, and with 0 it ends one. Linux has no such call, and ignores it. */
export const REGION_CALL = 0x464c;

export interface Return {
  readonly kind: 'return';
  /** For r3. */
  readonly value: number;
  readonly failed: boolean;
}

export type Outcome = Return | { readonly kind: 'exit'; readonly status: number };

export interface SystemOptions extends AllowedPaths, AccessListeners {
  readonly memory: ByteMemory;
  readonly streams: StandardStreams;
  /** Where the program's break starts, and how far `brk` may raise it. Without this it is 0 and never moves. */
  readonly heap?: { readonly start: number; readonly limit: number };
  /** The pages that a guarded program starts with. */
  readonly pages?: Uint8Array;
}

/** What a shell reports for a process that SIGPIPE ended. */
export const BROKEN_PIPE_STATUS = 128 + 13;

const CR0_SO = 0x1000_0000;
/** A longer `read` comes back short, as it may on Linux. */
const LONGEST_READ = 1 << 24;

/** The condition register after a system call. */
export function conditionAfter(cr: number, { failed }: Return): number {
  return (failed ? cr | CR0_SO : cr & ~CR0_SO) >>> 0;
}

/** The operating system of one run. */
export class SystemCalls {
  readonly #memory: ByteMemory;
  readonly #files: Files;
  readonly #heap: NonNullable<SystemOptions['heap']>;
  readonly #pages: Uint8Array | undefined;
  #break: number;

  constructor(options: SystemOptions) {
    this.#memory = options.memory;
    this.#files = new Files(options.streams, new Permissions(options, options));
    this.#heap = options.heap ?? { start: 0, limit: 0 };
    this.#pages = options.pages?.slice();
    this.#break = this.#heap.start;
  }

  /**
   * Serves the `sc` at `pc`, given the unsigned contents of r0, and of r3 to r6 at least. Writing to a closed pipe
   * ends the program, as SIGPIPE would.
   * @throws UserError for a call that is not in `SYSTEM_CALLS`.
   */
  call(number: number, args: readonly number[], pc: number): Outcome {
    if (number === SYSTEM_CALLS.exit || number === SYSTEM_CALLS.exit_group) {
      return { kind: 'exit', status: args[0] & 0xff };
    }
    try {
      return { kind: 'return', value: this.#serve(number, args, pc), failed: false };
    } catch (error) {
      const code = errorCode(error);
      if (code === undefined) throw error;
      if (code === 'EPIPE') return { kind: 'exit', status: BROKEN_PIPE_STATUS };
      return { kind: 'return', value: ERRNO[code as ErrorCode] ?? ERRNO.EIO, failed: true };
    }
  }

  /** Whether a `read` from this descriptor would go to the streams. A program may have closed 0 and reused it. */
  isStandardInput(descriptor: number): boolean {
    return this.#files.isStandardInput(descriptor);
  }

  /** Whether the program may now use these bytes, for reading unless more is `needed`. */
  allows(address: number, length: number, needed: number = PAGE.readable): boolean {
    if (!this.#memory.contains(address, length)) return false;
    return !this.#pages || firstForbidden(this.#pages, address, length, needed) === undefined;
  }

  /** Closes the files that the program left open. Call it however the run ends. */
  close(): void {
    this.#files.closeAll();
  }

  #serve(number: number, [first, second, third, fourth]: readonly number[], pc: number): number {
    const files = this.#files;
    switch (number) {
      case SYSTEM_CALLS.read: {
        this.#checkBuffer(second, third, PAGE.writable);
        const buffer = new Uint8Array(Math.min(third, LONGEST_READ));
        const count = files.read(first, buffer);
        this.#memory.writeBytes(second, buffer.subarray(0, count));
        return count;
      }
      case SYSTEM_CALLS.write:
        this.#checkBuffer(second, third);
        return files.write(first, this.#memory.readBytes(second, third));
      case SYSTEM_CALLS.open:
        return files.openat(AT_FDCWD, this.#path(first), second, third);
      case SYSTEM_CALLS.openat:
        return files.openat(first | 0, this.#path(second), third, fourth);
      case SYSTEM_CALLS.close:
        files.close(first);
        return 0;
      case SYSTEM_CALLS.unlink:
        files.unlink(this.#path(first));
        return 0;
      case SYSTEM_CALLS.lseek:
        return files.lseek(first, second | 0, third);
      case SYSTEM_CALLS.access:
        files.access(this.#path(first), second);
        return 0;
      case SYSTEM_CALLS.brk:
        return this.#moveBreak(first);
      default:
        throw new UserError(
          `unknown system call ${number} at 0x${hexWord(pc)}; the known ones are ${Object.keys(SYSTEM_CALLS).join(', ')}`,
        );
    }
  }

  #checkBuffer(address: number, length: number, needed?: number): void {
    if (length > 0 && !this.allows(address, length, needed)) fail('EFAULT');
  }

  #path(address: number): Buffer {
    for (let length = 0; length < PATH_MAX; length++) {
      this.#checkBuffer(address + length, 1);
      if (this.#memory.readBytes(address + length, 1)[0] === 0) {
        return Buffer.from(this.#memory.readBytes(address, length));
      }
    }
    return fail('ENAMETOOLONG');
  }

  /** Linux's `brk` never fails: it returns the break, moved or not. */
  #moveBreak(address: number): number {
    const { start, limit } = this.#heap;
    if (address < start || address > limit || !this.#memory.contains(start, address - start)) return this.#break;
    // What is given back must read as zeros when it is taken again.
    if (address < this.#break) this.#memory.writeBytes(address, new Uint8Array(this.#break - address));
    if (this.#pages) {
      const [first, end] = [Math.min(address, this.#break), Math.max(address, this.#break)].map(pageFrom);
      this.#pages.fill(address > this.#break ? READ_AND_WRITE : 0, first, end);
      this.#memory.writeBytes(PAGE_TABLE + first, this.#pages.subarray(first, end));
    }
    this.#break = address;
    return address;
  }
}
