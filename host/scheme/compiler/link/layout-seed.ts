/**
 * What a layout seed decides: where code and the heap fall among the sets of the caches. It samples the accidents of
 * link order and of an allocator's start, which move cycle counts and say nothing of a design. Seed 0 moves nothing.
 */
import { createHash } from 'node:crypto';
import { OBJECT_ALIGNMENT } from '../../../../hdl/processor/architecture/objects.ts';

export const MAX_LAYOUT_SEED = 2 ** 32 - 1;

/** Enough to reach every set of a cache whose ways have up to this many bytes. */
const HEAP_SHIFT_BYTES = 2 ** 16;

/** Enough to put a program's only procedure anywhere in a cache line. */
const PADDING_INSTRUCTIONS = 64;

/** A number below `bound`, which depends on the seed and the purpose alone. */
function draw(seed: number, purpose: string, bound = 2 ** 32): number {
  return seed === 0 ? 0 : createHash('sha256').update(`${seed} ${purpose}`).digest().readUInt32BE() % bound;
}

/** In bytes, from the start of the heap's part of the memory map. */
export function heapShift(seed: number): number {
  return OBJECT_ALIGNMENT * draw(seed, 'heap', HEAP_SHIFT_BYTES / OBJECT_ALIGNMENT);
}

/** How many instructions, never executed, come before the first procedure. */
export function textPadding(seed: number): number {
  return draw(seed, 'padding', PADDING_INSTRUCTIONS);
}

export function inLinkOrder<Code extends { readonly name: string }>(procedures: readonly Code[], seed: number): Code[] {
  return procedures
    .map((code, i) => ({ code, rank: draw(seed, `${i} ${code.name}`) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ code }) => code);
}
