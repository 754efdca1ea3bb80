/** Moving objects from the stack cache to the heap: _move_ and _scan_ in docs/coprocessor.md, and their simplest users. */
import { VECTORS } from '../../hdl/processor/architecture/memory-map.ts';
import { COPY_OFFSET, HEADER, IMMEDIATES, PAIR, TAG_MASK, TAGS } from '../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../hdl/processor/architecture/registers.ts';
import type { Choice } from '../../hdl/processor/coprocessor/sequencer/microword.ts';
import type { Routine, Step, Transfer } from '../assembler/source.ts';
import { add, and, anyBits, append, appendRaw, back, branchIf, branchUnless, call } from '../assembler/transfers.ts';
import { count, divertIf, divertUnless, equal, finish, goto, is, loadNext } from '../assembler/transfers.ts';
import { loadObject, loadStack, set, storeHeap, storeMarked, storeStack } from '../assembler/transfers.ts';
import { streamStack } from '../assembler/transfers.ts';

/** Calls `move` on a stack pointer. The result comes back in `value`. */
export function moving(pointer: Choice<'a'>): Step {
  return [set('value', pointer), loadObject(pointer), call('move')];
}

/** One word of an object in each cycle, from its header to its padding. */
function copyLoop(label: string, appendWord: Transfer, then: string): Routine {
  return [label, [appendWord, streamStack, branchIf('unfinished', label), goto(then)]];
}

const aimCopy = set('copy', add('hp', 'tag'));

/** Takes a stack pointer in `value`, with the first word of its object on the way to `stackWord`. */
export const move: Routine = [
  [divertUnless('unmovedPair', '.object'), aimCopy, append('stackWord'), loadStack('object', PAIR.cdr)],
  [append('stackWord'), storeStack('object', PAIR.car, IMMEDIATES.moved)],
  [storeMarked('object', PAIR.cdr, 'copy'), set('value', 'copy'), back],

  '.object',
  [aimCopy, count('payload'), branchUnless('plainObject', '.unusual')],
  ...copyLoop('.values', append('stackWord'), '.forward'),
  '.forward',
  [storeMarked('object', 0, 'copy'), set('value', 'copy'), back],

  '.unusual',
  [divertUnless(is('pair', 'value'), '.headed'), loadStack('object', PAIR.cdr)],
  '.found',
  [set('value', 'stackWord'), back],
  '.headed',
  [branchUnless(is('header', 'stackWord'), '.found')],
  [branchIf(anyBits('stackWord', HEADER.functional), '.functional')],
  ...copyLoop('.bytes', appendRaw('stackWord'), '.forward'),

  '.functional',
  [loadStack('object', COPY_OFFSET), branchIf(anyBits('stackWord', HEADER.raw), '.functionalRaw')],
  [divertUnless(equal('stackWord', 0), '.found'), loadStack('object')],
  ...copyLoop('.functionalValues', append('stackWord'), '.note'),
  '.functionalRaw',
  [divertUnless(equal('stackWord', 0), '.found'), loadStack('object')],
  ...copyLoop('.functionalBytes', appendRaw('stackWord'), '.note'),
  '.note',
  [storeStack('object', COPY_OFFSET, 'copy'), set('value', 'copy'), back],
];

const saveHp = set(REGISTERS.heapPointer, 'hp');
const readNext: Step = [set('slot', 'scan'), loadNext];

/**
 * Ends a routine that has added to the heap. Appending leaves `scan` at the first word that may point into the stack,
 * so most evictions and spills need only the first step.
 */
export const scan: Routine = [
  [divertUnless('settled', '.more'), saveHp, finish],
  '.more',
  [divertIf('caughtUp', '.collect'), ...readNext],
  '.pointer',
  [divertUnless(is('stackPointer', 'heapWord'), '.skip'), ...moving('heapWord')],
  [storeHeap('slot', 0, 'value'), branchIf('caughtUp', 'scan'), goto('.more')],
  '.skip',
  [divertUnless('skippable', '.stopped'), ...readNext, goto('.skip')],
  '.stopped',
  [branchIf(is('stackPointer', 'heapWord'), '.pointer'), set('value', and('heapWord', HEADER.raw | TAG_MASK))],
  [branchUnless(equal('value', HEADER.raw | TAGS.header), 'scan')],
  [set('scan', add('slot', 'objectBytes')), goto('scan')],
  '.collect',
  [set(REGISTERS.resume, 'pc')],
  [set('pc', VECTORS.collect)],
  [saveHp, finish],
];

export const eviction: Routine = [moving('selected'), [set('selected', 'value'), goto('scan')]];

export const forwarding: Routine = [
  [loadObject('selected', PAIR.cdr), branchIf(is('pair', 'selected'), '.follow')],
  [loadObject('selected')],
  '.follow',
  [set('selected', 'stackWord'), finish],
];
