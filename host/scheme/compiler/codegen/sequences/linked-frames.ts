/**
 * Frames that are objects, laid out as `HEAP_FRAME` and chained from the continuation register. Each holds its own
 * return address. One is made for each call, so its size is known when it is made and all its slots are live.
 */
import { HEAP_FRAME } from '../../../../../hdl/processor/architecture/frames.ts';
import { header, objectBytes, TAGS, TYPES, WORD_BYTES } from '../../../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../../../hdl/processor/architecture/registers.ts';
import { op } from '../../../../assembler/mnemonics.ts';
import type { Instruction } from '../../../../assembler/program.ts';
import type { Code } from '../code.ts';
import type { Frame, Site, Slots } from '../frame.ts';
import { restoreLink } from './stack-frames.ts';

const { scratch: R0, continuation: FRAME, heapPointer: HP } = REGISTERS;

/** Displacements from a frame's tagged pointer. */
export const [HEADER, NEXT, RETURN_ADDRESS] = [0, HEAP_FRAME.next, HEAP_FRAME.resume].map(
  (offset) => offset - TAGS.other,
);

export const LINKED_SLOTS: Slots = { base: FRAME, first: HEAP_FRAME.slots - TAGS.other };

const payloadOf = ({ slots }: Frame): number => HEAP_FRAME.slots - WORD_BYTES + WORD_BYTES * slots;

export const headerOf = (frame: Frame): number => header(TYPES.frame, payloadOf(frame));
export const bytesOf = (frame: Frame): number => objectBytes(payloadOf(frame));

export function saveLink(code: Code, offset = RETURN_ADDRESS): void {
  code.emitAll([op.mflr(R0), op.stw(R0, offset, FRAME)]);
}

/** Makes the room that `address` points at the youngest frame. */
export function linkAt(code: Code, frame: Frame, address: number): void {
  code.load(R0, headerOf(frame));
  code.emitAll([op.stw(FRAME, HEAP_FRAME.next, address), op.stw(R0, 0, address), op.addi(FRAME, address, TAGS.other)]);
  saveLink(code);
}

export function pushInHeap(code: Code, frame: Frame, site: Site): void {
  code.testHeapLimit(site);
  linkAt(code, frame, HP);
  code.emit(op.addi(HP, HP, bytesOf(frame)));
}

/** `dispose` runs while the continuation register still has the frame. It leaves the return address in r0. */
export function unlink(code: Code, dispose: readonly Instruction[] = []): void {
  restoreLink(code, RETURN_ADDRESS, FRAME);
  code.emitAll(dispose);
  code.emit(op.lwz(FRAME, NEXT, FRAME));
}
