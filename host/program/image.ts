/** Lays a program out in the machine's memory, as Linux would start it. */
import { basename } from 'node:path';
import type { Image } from '../../emulator/engines/engine.ts';
import type { Segment } from '../../emulator/process/memory.ts';
import { pageFrom, pageOf, READ_AND_WRITE } from '../../emulator/process/pages.ts';
import { buildProcessStack } from '../../emulator/process/process-stack.ts';
import type { SystemOptions } from '../../emulator/process/system-calls.ts';
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { PAGE, PAGE_BYTES, STACK_ADDRESS } from '../../hdl/processor/architecture/memory-map.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { roundUp } from '../assembler/layout.ts';
import type { ElfSegment } from '../elf/load.ts';
import type { ExecutableProgram } from './program.ts';

/** Linux's usual limit. */
const PROCESS_STACK_BYTES = 8 << 20;
/** Linux keeps this much unmapped below a stack. */
const STACK_GAP_BYTES = 1 << 20;
const MAX_MEMORY_BYTES = 2 ** 30;

/** At least. Runs that differ in `--heap` then share one machine, and so one compiled simulator. */
const SCHEME_MEMORY_BYTES = 2 ** 28;

export interface Layout {
  readonly image: Image;
  readonly memoryBytes: number;
  readonly heap: SystemOptions['heap'];
}

/** Above the segments come `heapBytes` for `brk`, unless the program has a Scheme heap, and then the process stack. */
export function layOutProgram(program: ExecutableProgram, heapBytes: number, args: readonly string[]): Layout {
  const { file, executable, info } = program;
  const { entry } = executable;
  const segments: Segment[] = [...executable.segments];
  const last = segments.findLast(({ address }) => address < STACK_ADDRESS);
  const start = last ? roundUp(last.address + last.size, PAGE_BYTES) : PAGE_BYTES;
  const limit = info
    ? Math.max(start, SCHEME_MEMORY_BYTES - PROCESS_STACK_BYTES)
    : start + roundUp(heapBytes, PAGE_BYTES);
  const memoryBytes = limit + (info ? 0 : STACK_GAP_BYTES) + PROCESS_STACK_BYTES;
  if (memoryBytes > MAX_MEMORY_BYTES) {
    throw new UserError(
      `${file}: its segments, heap and stack would reach 0x${hexWord(Math.min(memoryBytes, 2 ** 32) - 1)}, and memory ` +
        `ends at 0x${hexWord(MAX_MEMORY_BYTES - 1)}; link it at a lower address, or give a smaller --heap`,
    );
  }
  const stack = {
    contains: (address: number) => address >= limit,
    writeBytes: (address: number, bytes: Uint8Array) => void segments.push({ address, bytes, size: bytes.length }),
  };
  // Without its folder, the name cannot shift the stack and so change the cycle count from one checkout to the next.
  const stackPointer = buildProcessStack(stack, { top: memoryBytes, entry, args: [basename(file), ...args] });
  const labels = info?.labels ?? new Uint8Array();
  // Compiled Scheme checks its own accesses, so it is spared the guard.
  const pages = info ? undefined : pagesOf(executable.segments, memoryBytes);
  return { image: { file, segments, entry, stackPointer, labels, pages }, memoryBytes, heap: { start, limit } };
}

function pagesOf(segments: readonly ElfSegment[], memoryBytes: number): Uint8Array {
  const pages = new Uint8Array(pageOf(memoryBytes)).fill(READ_AND_WRITE, pageOf(memoryBytes - PROCESS_STACK_BYTES));
  for (const { address, size, writable } of segments) {
    pages.fill(writable ? READ_AND_WRITE : PAGE.readable, pageOf(address), pageFrom(address + size));
  }
  return pages;
}

/** What to add to the message about a wild address, where the layout tells why it is one. */
export function whyWild({ image: { pages }, memoryBytes }: Layout, address: number): string {
  const belowStack = memoryBytes - PROCESS_STACK_BYTES - address;
  if (pages && belowStack > 0 && belowStack <= STACK_GAP_BYTES)
    return `; the stack has outgrown its ${PROCESS_STACK_BYTES >> 20} MB`;
  return pages?.[pageOf(address)] === PAGE.readable ? '; that page is read-only' : '';
}
