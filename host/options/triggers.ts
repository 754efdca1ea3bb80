/** How `--trigger` and `--window` are spelled. */
import { ACTIVITIES, type Activity } from '../../hdl/processor/architecture/traps.ts';
import type { ValueType } from './values.ts';

/** The activities that have entries to count: the traps, whatever handles them, and collections. */
export type EventName = Exclude<Activity, 'program' | 'check'>;

export function isEvent(name: string): name is EventName {
  return name !== 'program' && name !== 'check' && ACTIVITIES.some((activity) => activity === name);
}

export const EVENTS: readonly EventName[] = ACTIVITIES.filter(isEvent);

/** Something that can happen many times in a run. */
export type Occurrence =
  | { readonly kind: 'event'; readonly event: EventName }
  | { readonly kind: 'procedure'; readonly name: string }
  | { readonly kind: 'line'; readonly file?: string; readonly line: number }
  | { readonly kind: 'signal'; readonly path: string; readonly value: string };

export type Trigger =
  | (Occurrence & { readonly nth: number })
  | { readonly kind: 'cycle'; readonly cycle: number }
  | { readonly kind: 'end' };

/** As any other count on the command line, it may have an exponent. */
const COUNT = String.raw`\d+(?:\.\d+)?(?:[eE]\d+)?`;

export function parseTrigger(text: string): Trigger | undefined {
  if (text === 'end') return { kind: 'end' };
  const [, file, line, visit = '1'] = new RegExp(`^line=(?:(.*\\D):)?(\\d+)(?::(${COUNT}))?$`).exec(text) ?? [];
  if (line !== undefined) return counted({ kind: 'line', file, line: Number(line) }, visit);

  const [, subject, count] = new RegExp(`^(.*?)(?::(${COUNT}))?$`, 's').exec(text)!;
  if (subject === 'cycle')
    return Number.isSafeInteger(Number(count)) ? { kind: 'cycle', cycle: Number(count) } : undefined;
  if (isEvent(subject)) return counted({ kind: 'event', event: subject }, count);
  const [, name, value] = /^([^=]+)=(.+)$/.exec(subject) ?? [];
  if (name === undefined || name === 'line' || name === 'cycle') return undefined;
  return counted(
    name === 'procedure' ? { kind: 'procedure', name: value } : { kind: 'signal', path: name, value },
    count,
  );
}

function counted(occurrence: Occurrence, count = '1'): Trigger | undefined {
  const nth = Number(count);
  return Number.isSafeInteger(nth) && nth >= 1 ? { ...occurrence, nth } : undefined;
}

/** The cycles before a trigger are kept as a log of writes to memory, which must stay small. */
const MOST_BEFORE = 1_000_000;

export function parseWindow(text: string): { before: number; after: number } | undefined {
  const [, before, after] = (new RegExp(`^(${COUNT}):(${COUNT})$`).exec(text) ?? []).map(Number);
  return [before, after].every(Number.isSafeInteger) && before <= MOST_BEFORE ? { before, after } : undefined;
}

function spelled(placeholder: string, expected: string, parse: (text: string) => unknown): ValueType<string> {
  return {
    placeholder,
    expected,
    read: (text) => text,
    accepts: (value): value is string => typeof value === 'string' && parse(value) !== undefined,
    write: String,
  };
}

export const triggerValue: ValueType<string> = {
  ...spelled(
    'EVENT[:N]',
    `cycle:N, end, or one of these with an optional :N from 1 up: ${EVENTS.join(', ')}, procedure=NAME, ` +
      'line=[FILE:]LINE, SIGNAL=VALUE',
    parseTrigger,
  ),
  hints: [...EVENTS, 'cycle', 'end'],
};

export const windowValue = spelled(
  'BEFORE:AFTER',
  `two counts of cycles, such as 10:40, the first at most ${MOST_BEFORE}`,
  parseWindow,
);
