/** What the copier's steps ask of its datapath, and what they may ask about it. The first of each choice is the default. */
import { Bit, enumeration, struct, type ValueOf } from '../../../language/index.ts';

export const Controls = struct('CopierControls', {
  /** The word to load, or with `stores` to store: `resumeAt`'s descriptor, the one at the cursor, or `frame`'s link. */
  heap: enumeration('HeapPlace', ['none', 'descriptor', 'next', 'link']),
  stores: Bit,
  /** A frame starts at the next word of the heap. Its link is left for later. */
  opens: Bit,

  /** What `data` becomes. A store to the heap writes that, in the next cycle. */
  data: enumeration('Data', ['kept', 'loaded', 'slot', 'header', 'resume', 'nextFrame', 'continuation']),
  /** The word that is arriving is a frame's place to resume, or its descriptor. */
  takesResume: Bit,
  takesDescriptor: Bit,
  /** Of the words that are left to copy. */
  count: enumeration('Count', ['kept', 'payload', 'down']),

  /** Where the stack's cursor goes: a word up, to the next frame by its size or its link, or to a new frame. */
  stack: enumeration('StackMove', ['stays', 'up', 'older', 'linked', 'pushes']),
  /** What is stored in the stack: a refilled slot or return address, or the note that an object has moved. */
  note: enumeration('StackStore', ['none', 'data', 'bottom', 'moved', 'copy']),

  /** A register, and what it is given. */
  write: enumeration('CopierWrite', [
    'none',
    'lrBottom',
    'spBase',
    'spPushed',
    'spPopped',
    'framesSpilled',
    'framesOlder',
    'selectedCopy',
    'heapPointer',
    'unscanned',
  ]),
});
export type Controls = ValueOf<typeof Controls>;

/** Each comes from registers, and none from a word that is still arriving. */
export const Status = struct('CopierStatus', {
  /** The stack's cursor is at `stackBase`, so no frame is left. */
  atBase: Bit,
  /** A frame has been written. */
  spilled: Bit,
  /** Of the latest descriptor: its frame is to be dropped, has a size and so no link, or expects a value. */
  transparent: Bit,
  sized: Bit,
  wantsValue: Bit,
  /** The object, whose first word is `data`, is one that the copier can move. */
  movable: Bit,
  isPair: Bit,
  /** Of the words to copy. */
  noneLeft: Bit,
  severalLeft: Bit,
  /** The next word of the heap is the second of its doubleword. */
  endsDoubleword: Bit,
  /** A stack pointer has been stored, or is being stored now. */
  tainted: Bit,
  /** The heap's cursor is past r30. */
  heapFull: Bit,
});
export type Status = ValueOf<typeof Status>;
