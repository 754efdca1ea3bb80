/** Reads the call-frame information that gcc writes, in `.eh_frame` or `.debug_frame` (§6.4). */
import type { Executable } from '../load.ts';
import { Cursor, ifReadable, Unreadable } from './bytes.ts';
import { COMMON_ENTRY, FRAME } from './codes.ts';

/** Where a caller's register is now: in memory at an offset from the frame's address, in a register, or nowhere. */
export type Saved = { readonly offset: number } | { readonly register: number } | 'lost';

/** How to find the caller of one instruction. A register that it does not mention is unchanged. */
export interface FrameRow {
  /** The frame's address, which was the caller's stack pointer, is `offset` from the register `base`. */
  base: number;
  offset: number;
  saved: Map<number, Saved>;
}

interface Common {
  readonly codeUnit: number;
  readonly dataUnit: number;
  /** Its entries have extra data, after a length. */
  readonly augmented: boolean;
  /** Their addresses count from where they are written. */
  readonly relative: boolean;
  readonly instructions: Cursor;
}

interface Description {
  readonly start: number;
  readonly length: number;
  readonly common: Common;
  readonly instructions: Cursor;
}

/** The encodings of a pointer in `.eh_frame` that take a word, and the flag of one that is relative. */
const WORD_ENCODINGS = [0x00, 0x03, 0x0b];
const RELATIVE = 0x10;

/** Returns a look-up by address. It gives nothing where the information is absent or cannot be read. */
export function readFrames({ sections, segments }: Executable): (address: number) => FrameRow | undefined {
  const [forExceptions, forDebuggers] = [sections.get('.eh_frame'), sections.get('.debug_frame')];
  const offset = forExceptions?.byteOffset ?? -1;
  const holder = segments.findLast(({ bytes }) => bytes.length > 0 && bytes.byteOffset <= offset);
  const descriptions = [
    ...(holder ? descriptionsIn(forExceptions, holder.address + offset - holder.bytes.byteOffset) : []),
    ...descriptionsIn(forDebuggers),
  ];
  const rows = new Map<number, FrameRow | undefined>();
  return (address) => {
    if (!rows.has(address)) {
      const found = descriptions.find(({ start, length }) => start <= address && address < start + length);
      rows.set(address, found && ifReadable(() => rowAt(found, address)));
    }
    return rows.get(address);
  };
}

/** Only `.eh_frame` is loaded, and so has an address. */
function descriptionsIn(section: Uint8Array | undefined, address?: number): Description[] {
  const commons = new Map<number, Common>();
  const read = (entry: Cursor): Description | undefined => {
    const { offset } = entry;
    const pointer = entry.fixed(4);
    if (pointer === (address === undefined ? COMMON_ENTRY : 0)) return void commons.set(offset - 4, readCommon(entry));
    const common = commons.get(address === undefined ? pointer : offset - pointer);
    if (!common) return undefined;
    const start = ((common.relative ? (address ?? 0) + entry.offset : 0) + entry.fixed(4)) >>> 0;
    const length = entry.fixed(4);
    if (common.augmented) entry.take(entry.unsigned());
    return { start, length, common, instructions: entry };
  };
  return [...new Cursor(section).entries()].flatMap((entry) => ifReadable(() => read(entry)) ?? []);
}

function readCommon(entry: Cursor): Common {
  const [version, augmentation] = [entry.byte(), entry.text()];
  // The sizes of an address and of a segment selector.
  if (version >= 4) entry.take(2);
  const [codeUnit, dataUnit] = [entry.unsigned(), entry.signed()];
  // The column of the return address, which the ABI fixes.
  if (version === 1) entry.byte();
  else entry.unsigned();
  const augmented = augmentation.startsWith('z');
  if (augmentation !== '' && !/^z(P?L?R)?$/.test(augmentation)) throw new Unreadable();
  const extra = entry.take(augmented ? entry.unsigned() : 0);
  // The byte for `R` comes last.
  extra.offset += extra.left - 1;
  const encoding = augmentation.endsWith('R') ? extra.byte() : 0;
  if (!WORD_ENCODINGS.includes(encoding & ~RELATIVE)) throw new Unreadable();
  return { codeUnit, dataUnit, augmented, relative: (encoding & RELATIVE) !== 0, instructions: entry };
}

/** The stack of remembered rows is never deep, unless the section is damaged. */
const MOST_REMEMBERED = 64;

function rowAt({ start, common, instructions }: Description, address: number): FrameRow {
  const { codeUnit, dataUnit } = common;
  const remembered: FrameRow[] = [];
  let row: FrameRow = { base: 0, offset: 0, saved: new Map() };
  let initial = new Map<number, Saved>();
  let location = start;
  const restore = (register: number): unknown =>
    initial.has(register) ? row.saved.set(register, initial.get(register)!) : row.saved.delete(register);

  function perform(code: Cursor): unknown {
    const byte = code.byte();
    const operand = byte % FRAME.advance;
    switch (byte < FRAME.advance ? byte : byte - operand) {
      case FRAME.nop:
        return;
      case FRAME.argumentsSize:
        return code.unsigned();
      case FRAME.advance:
        return (location += codeUnit * operand);
      case FRAME.advance1:
      case FRAME.advance2:
      case FRAME.advance4:
        return (location += codeUnit * code.fixed(2 ** (byte - FRAME.advance1)));
      case FRAME.offset:
        return row.saved.set(operand, { offset: dataUnit * code.unsigned() });
      case FRAME.offsetExtended:
        return row.saved.set(code.unsigned(), { offset: dataUnit * code.unsigned() });
      case FRAME.offsetExtendedSigned:
        return row.saved.set(code.unsigned(), { offset: dataUnit * code.signed() });
      case FRAME.register:
        return row.saved.set(code.unsigned(), { register: code.unsigned() });
      case FRAME.undefined:
        return row.saved.set(code.unsigned(), 'lost');
      case FRAME.sameValue:
        return row.saved.delete(code.unsigned());
      case FRAME.restore:
        return restore(operand);
      case FRAME.restoreExtended:
        return restore(code.unsigned());
      case FRAME.rememberState:
        if (remembered.length === MOST_REMEMBERED) throw new Unreadable();
        return remembered.push({ ...row, saved: new Map(row.saved) });
      case FRAME.restoreState:
        return (row = remembered.pop() ?? row);
      case FRAME.define:
        return Object.assign(row, { base: code.unsigned(), offset: code.unsigned() });
      case FRAME.defineRegister:
        return (row.base = code.unsigned());
      case FRAME.defineOffset:
        return (row.offset = code.unsigned());
      default:
        throw new Unreadable();
    }
  }

  for (const code = common.instructions.copy(); code.left > 0;) perform(code);
  initial = new Map(row.saved);
  for (const code = instructions.copy(); code.left > 0 && location <= address;) perform(code);
  return row;
}
