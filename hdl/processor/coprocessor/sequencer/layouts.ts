/** What the sequencer knows about headers and frame descriptors. */
import { DESCRIPTOR, HEAP_FRAME } from '../../architecture/frames.ts';
import { HEADER, OBJECT_ALIGNMENT, TAG_MASK, TAGS, TYPES, WORD_BYTES } from '../../architecture/objects.ts';
import { widthFor, type Bit, type UInt } from '../../../language/index.ts';
import type { Word } from '../../memory/ports.ts';

export function hasTag(word: Word, tag: keyof typeof TAGS): Bit {
  return word.and(TAG_MASK).eq(TAGS[tag]);
}

/** Whether a word is a header whose `flags`, of those in `among`, are exactly these. */
export function isHeaderWith(word: Word, among: number, flags: number): Bit {
  return word.and(TAG_MASK | among).eq(TAGS.header | flags);
}

export function payloadWords(header: Word): Word {
  return header
    .shr(HEADER.sizeShift)
    .add(WORD_BYTES - 1)
    .shr(2);
}

function padded(bytes: Word, unpadded: number): Word {
  return bytes.add(unpadded + OBJECT_ALIGNMENT - 1).and(-OBJECT_ALIGNMENT);
}

export function objectBytes(header: Word): Word {
  return padded(header.shr(HEADER.sizeShift), WORD_BYTES);
}

export function slotCount(descriptor: Word): Word {
  return descriptor.shr(DESCRIPTOR.slotsShift).and(DESCRIPTOR.slotsMask);
}

export function deadSlots(descriptor: Word): UInt {
  return descriptor.shr(DESCRIPTOR.deadShift).low(DESCRIPTOR.deadBits);
}

export function frameHeader(descriptor: Word): Word {
  const payload = slotCount(descriptor)
    .shl(2)
    .add(HEAP_FRAME.slots - WORD_BYTES);
  return payload.shl(HEADER.sizeShift).or(TYPES.frame);
}

/** From the address of a frame in the heap to a pointer to the one that is written just after it. */
export function frameSpan(descriptor: Word): Word {
  return padded(slotCount(descriptor).shl(2), HEAP_FRAME.slots).or(TAGS.other);
}

/** Enough for the words of the largest object that fits in the stack cache, and the slots of the largest frame. */
export function countWidth(stackCacheBytes: number): number {
  return widthFor(Math.max(stackCacheBytes / WORD_BYTES, DESCRIPTOR.slotsMask + 1));
}
