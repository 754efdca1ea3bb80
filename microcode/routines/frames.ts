/** Moving frames between the stack cache and the heap: _spill_ and _refill_ in docs/coprocessor.md, and their users. */
import { DESCRIPTOR, HEAP_FRAME, STACK_FRAME } from '../../hdl/processor/architecture/frames.ts';
import { VECTORS } from '../../hdl/processor/architecture/memory-map.ts';
import { TAGS, WORD_BYTES } from '../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../hdl/processor/architecture/registers.ts';
import type { Routine } from '../assembler/source.ts';
import { add, anyBits, append, back, branchIf, branchUnless, call, count } from '../assembler/transfers.ts';
import { divertIf, divertUnless, equal, finish, goto, is, loadHeap, loadStack } from '../assembler/transfers.ts';
import { selectLowest, set, storeHeap, storeStack, streamHeap, streamStack } from '../assembler/transfers.ts';
import { sub, withoutLowestOne } from '../assembler/transfers.ts';
import { moving } from './objects.ts';

export const describeFrame = loadHeap('resume', 'frames');

/** Loads the address at which the youngest frame in the heap resumes. */
export const loadResume = loadHeap('continuation', HEAP_FRAME.resume - TAGS.other);

/**
 * Steps `frame` and `resume` over a transparent frame whose descriptor is in `heapWord`, and goes to `then` with the
 * next descriptor on its way. Goes to `atBase` instead if there is no frame.
 */
export function stepOver(atBase: string, then: string): Routine {
  return [
    [divertIf('atBase', atBase), loadStack('frame', STACK_FRAME.returnAddress)],
    [set('resume', 'stackWord')],
    [divertIf(anyBits('heapWord', DESCRIPTOR.sizeMask), '.sized'), loadStack('frame', STACK_FRAME.link)],
    [set('frame', 'stackWord'), describeFrame, goto(then)],
    '.sized',
    [set('frame', add('frame', 'frameBytes')), describeFrame, goto(then)],
  ];
}

/**
 * Heap frames are written side by side, so each can point at the next before that exists. The last one's pointer, at
 * `slot`, is put right afterwards.
 */
export const spill: Routine = [
  [set('frame', 'sp'), describeFrame],
  '.frame',
  [
    divertUnless('ordinaryFrame', '.unusual'),
    append('frameHeader'),
    count('slots'),
    set('copy', add('hp', 'frameSpan')),
    loadStack('frame', STACK_FRAME.returnAddress),
  ],
  [append('copy'), set('slot', 'hp')],
  [append('resume'), set('resume', 'stackWord'), streamStack],
  '.slots',
  [append('stackWord'), streamStack, branchIf('unfinished', '.slots'), goto('.sized')],

  '.unusual',
  ...stepOver('.link', '.frame'),
  '.link',
  [branchIf(equal('hp', 'address'), '.emptied')],
  [storeHeap('slot', 0, 'continuation'), set(REGISTERS.continuation, add('address', TAGS.other))],
  '.emptied',
  [set(REGISTERS.stack, 'base')],
  [set('lr', VECTORS.bottom), back],
];

/** `spill` takes the start of the heap's new part in `address`. */
const spilling = [set('address', 'hp'), call('spill')];

export const overflow: Routine = [
  spilling,
  [loadHeap('pc', 'registers')],
  [set('frame', 'heapWord')],
  '.live',
  [divertUnless(anyBits('frame', -1), '.moved'), selectLowest('frame'), set('frame', withoutLowestOne('frame'))],
  [divertUnless(is('stackPointer', 'selected'), '.live'), ...moving('selected')],
  [set('selected', 'value'), goto('.live')],
  '.moved',
  [set(REGISTERS.scratch, 'lr'), goto('scan')],
];

export const capture: Routine = [[set('pc', add('pc', 4))], spilling, [goto('scan')]];

export const underflow: Routine = [
  [loadResume, set('scan', add('continuation', HEAP_FRAME.slots - TAGS.other))],
  [loadHeap('heapWord', 'frames'), set('pc', 'heapWord')],
  [
    loadHeap('continuation', HEAP_FRAME.next - TAGS.other),
    set(REGISTERS.stack, sub('base', 'frameBytes')),
    count('slots'),
  ],
  [
    set(REGISTERS.continuation, 'heapWord'),
    storeStack('sp', STACK_FRAME.returnAddress, VECTORS.bottom),
    streamHeap,
    branchUnless('counting', '.empty'),
  ],
  '.slots',
  [
    storeStack('cursor', WORD_BYTES, 'heapWord'),
    streamHeap,
    set('lr', VECTORS.bottom),
    branchIf('counting', '.slots'),
    finish,
  ],
  '.empty',
  [set('lr', VECTORS.bottom), finish],
];

export const throwing: Routine = [[set(REGISTERS.continuation, 'selected'), goto('underflow')]];
