/** What the copier does in each cycle. A word that one step loads arrives in the next, and is tested in the one after. */
import type { TrapCause } from '../../architecture/traps.ts';
import { all, any, enumeration, mux, not, switchOn, when, type Enum } from '../../../language/index.ts';
import type { Controls, Status } from './controls.ts';

const SPILL = ['describe', 'link', 'header', 'resume', 'skip', 'follow'] as const;
const EVICT = ['read', 'await', 'inspect'] as const;
const REFILL = ['locate', 'unlink', 'recall', 'prime', 'push', 'fill'] as const;

export const Step = enumeration('CopierStep', ['idle', ...SPILL, ...EVICT, ...REFILL, 'copy', 'finish', 'leave']);
type StepName = (typeof Step.members)[number];

/** Any other trap is a plain interrupt. */
export const FIRST_STEPS: Readonly<Partial<Record<TrapCause, StepName>>> = {
  eviction: 'read',
  result: 'read',
  overflow: 'describe',
  capture: 'describe',
  underflow: 'locate',
  throw: 'locate',
};

interface Stepping {
  readonly step: Enum<StepName>;
  readonly cause: Enum<TrapCause>;
  readonly status: Status;
  /** These two are wires for the steps to drive. */
  readonly next: Enum<StepName>;
  readonly does: Controls;
  /** Without the TRO check nothing is evicted. */
  readonly evicts: boolean;
}

export function takeSteps({ step, cause, status, next, does, evicts }: Stepping): void {
  const isResult = all(evicts, cause.eq('result'));
  const isEviction = all(evicts, cause.is('eviction', 'result'));
  const go = (onward: StepName, controls: Parameters<Controls['set']>[0] = {}): void => {
    next.set(onward);
    does.set(controls);
  };

  /** Software must scan any pointer into the stack that has been stored. */
  const end = (): void => next.set(mux(status.tainted, 'leave', Step.of('idle')));

  const steps: Record<Exclude<StepName, 'idle'>, () => void> = {
    // Spill. Each frame is linked to the one before it once it is known to exist, and the last to the old continuation.
    describe: () =>
      void when(not(status.atBase), () => go('link', { heap: 'descriptor', write: 'lrBottom' }))
        .elseWhen(status.spilled, () =>
          go('finish', { heap: 'link', stores: 1, data: 'continuation', write: 'framesSpilled' }),
        )
        .otherwise(() => go('finish', { write: 'lrBottom' })),
    link() {
      go('header', { takesDescriptor: 1, write: 'spBase' });
      when(status.spilled, () => does.set({ heap: 'link', stores: 1, data: 'nextFrame' }));
    },
    header: () =>
      void when(status.transparent, () => go('skip')).otherwise(() =>
        go('resume', { heap: 'next', stores: 1, opens: 1, data: 'header' }),
      ),
    resume: () => go('copy', { heap: 'next', stores: 1, data: 'resume', takesResume: 1, stack: 'up' }),
    // A transparent frame is dropped, and writes nothing.
    skip: () => go('follow', { takesResume: 1, stack: 'up' }),
    follow: () =>
      void when(status.sized, () => go('describe', { stack: 'older' })).otherwise(() =>
        go('describe', { stack: 'linked' }),
      ),

    // Move an object, if it is plain. A result's caller must also expect a value.
    read() {
      go('await');
      when(isResult, () => does.heap.set('descriptor'));
    },
    await: () => go('inspect', { data: 'loaded', takesDescriptor: isResult }),
    inspect: () =>
      void when(all(status.movable, any(not(isResult), status.wantsValue)), () => {
        go('copy', { heap: 'next', stores: 1, count: 'payload', stack: 'up', note: 'copy', write: 'selectedCopy' });
        when(status.isPair, () => does.note.set('moved'));
      }).otherwise(() => go('leave')),

    // A frame's slots or an object's other words, padded to a doubleword. A pair's cdr is left pointing at the copy.
    copy() {
      does.set({ heap: 'next', stores: 1, data: 'slot', count: 'down', stack: 'up' });
      when(all(isEviction, status.isPair), () => does.note.set('copy'));
      when(isResult, () => does.write.set('spPopped'));
      when(all(status.endsDoubleword, not(status.severalLeft)), () => {
        when(isEviction, () => go('finish')).otherwise(() => go('describe', { stack: 'older' }));
      });
    },
    finish() {
      does.write.set('heapPointer');
      end();
      when(any(status.heapFull, cause.eq('overflow')), () => go('leave'));
    },

    // Refill. The link is loaded while the place to resume is on its way, and the first slot while its descriptor is.
    locate: () => go('unlink', { heap: 'next' }),
    unlink: () => go('recall', { heap: 'link', takesResume: 1, write: 'lrBottom' }),
    recall: () => go('prime', { heap: 'descriptor', data: 'loaded' }),
    prime: () => go('push', { heap: 'next', takesDescriptor: 1, write: 'framesOlder' }),
    push() {
      go('fill', { data: 'loaded', count: 'down', stack: 'pushes', note: 'bottom', write: 'spPushed' });
      when(status.severalLeft, () => does.heap.set('next'));
      when(status.noneLeft, end);
    },
    fill() {
      does.set({ data: 'loaded', count: 'down', stack: 'up', note: 'data' });
      when(status.severalLeft, () => does.heap.set('next'));
      when(status.noneLeft, end);
    },

    // Interrupt, with the address from which to scan.
    leave: () => go('idle', { write: 'unscanned' }),
  };

  const chain = switchOn(step);
  for (const name of Object.keys(steps) as (keyof typeof steps)[]) {
    if (evicts || !EVICT.some((each) => each === name)) chain.case(name, steps[name]);
  }
}
