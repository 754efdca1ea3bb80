/** A trap or a collection, for a reader who has not met one before. */
import { formatCount, printable } from '../../output/text-table.ts';
import type { Target } from '../../scheme/compiler/target.ts';
import type { TrapEvent } from '../trap-events.ts';
import type { Episode } from './film.ts';
import type { Words } from './words.ts';

/** Of an event that `isCut`, it is not known whether a copy would have been made. */
function explain({ event, reason, object, to }: TrapEvent, isCut: boolean, target?: Target): string {
  const it = object === null ? 'an object' : printable(object);
  const spills = target?.strategy === 'incremental';
  switch (event) {
    case 'eviction':
      if (reason === 'return' && to === null && !isCut) {
        return `The result, ${it}, lies in a frame that is ending. The caller can do without a copy in the heap.`;
      }
      return {
        store: `A store would let something older point at ${it}, which is on the stack. It moves to the heap first.`,
        return: `The result, ${it}, lies in a frame that is ending. It moves to the heap first.`,
        'tail call': `An argument, ${it}, lies in a frame that a tail call ends. It moves to the heap first.`,
        capture: `A continuation needs ${it}, which is on the stack. It moves to the heap first.`,
        overflow: `The stack is full, so ${it} moves to the heap.`,
      }[reason ?? 'store'];
    case 'forwarding':
      return `A stale pointer leads to where ${it} used to be. The note there gives the copy's address.`;
    case 'overflow':
      return `The stack has no room for the next frame${spills ? ', so all its frames spill to the heap' : ''}.`;
    case 'underflow':
      return `A return finds that its frame is not on the stack${spills ? ', so one is refilled from the heap' : ''}.`;
    case 'capture':
      return `The program captures its continuation${spills ? ', so all frames move to the heap' : ''}.`;
    case 'throw':
      return `The program calls a continuation${spills ? ', whose youngest frame replaces the stack' : ''}.`;
    case 'collection':
      return 'The heap is full. The collector copies what is still in use, and leaves a note in each old object.';
  }
}

const counted = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** The event ended before the cycle `until`, or else was cut off there, and then its figures are not known. */
export function episodeOf(event: TrapEvent, until: number, isCut: boolean, words: Words, target?: Target): Episode {
  const { number, cycle, cycles, from, to } = event;
  const path = from === null || to === null ? [] : [`${words.place(from)} → ${words.place(to)}`];
  const figures = isCut
    ? ['the page ends before it does']
    : [counted(cycles, 'cycle'), counted(event.words, 'word'), ...path];
  return {
    name: `${event.event}:${number}`,
    cycle,
    from: until - cycles,
    until,
    explanation: explain(event, isCut, target),
    figures: figures.join(' · '),
    objects: [from, to].filter((address) => address !== null),
  };
}
