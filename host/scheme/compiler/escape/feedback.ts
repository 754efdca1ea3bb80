/** The file in which a run tells a later compilation what became of the objects that started on the stack. */
import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { UserError } from '../../../../hdl/errors/user-error.ts';
import { TAGS } from '../../../../hdl/processor/architecture/objects.ts';
import { decode } from '../../../source/decode.ts';
import type { Location } from '../../../source/location.ts';
import { MAX_SOURCE_BYTES, readUpToLimit } from '../../../source/sources.ts';
import { parseStored } from '../../../source/stored.ts';
import { EVICTION_REASONS, type EvictionReason } from '../program-info.ts';

const VERSION = 1;

/** In words. */
export interface Fate {
  readonly words: number;
  readonly evictedBy: Readonly<Record<EvictionReason, number>>;
}

/** One place in the source can make objects of several tags, such as a closure and the cell of its variable. */
export interface Observation extends Fate {
  readonly at: Location;
  readonly tag: number;
}

export type Feedback = (at: Location, tag: number) => Fate | undefined;

/** The text of the user's files, by name. */
type Texts = ReadonlyMap<string, string>;

const KINDS = ['pair', 'procedure', 'vector', 'other'] as const;

const natural = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

const Stored = v.object({
  sources: v.array(v.object({ file: v.string(), sha256: v.string() })),
  sites: v.array(
    v.pipe(
      v.object({
        source: natural,
        line: natural,
        column: natural,
        kind: v.picklist(KINDS),
        words: v.pipe(natural, v.minValue(1)),
        evictedBy: v.object(v.entriesFromList(EVICTION_REASONS, natural)),
      }),
      v.check((site) => evictedWords(site) <= site.words, 'more words are evicted than were made'),
    ),
  ),
});

export function evictedWords({ evictedBy }: Fate): number {
  return Object.values(evictedBy).reduce((sum, words) => sum + words);
}

function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

export function encodeFeedback(texts: Texts, observations: readonly Observation[]): string {
  const files = [...texts.keys()];
  const sources = [...texts].map(([file, text]) => ({ file, sha256: digestOf(text) }));
  const sites = observations.map(({ at: { file, line, column }, tag, words, evictedBy }) => {
    const kind = KINDS.find((name) => TAGS[name] === tag);
    return { source: files.indexOf(file), line, column, kind, words, evictedBy };
  });
  return `${JSON.stringify({ version: VERSION, sources, sites }, null, 2)}\n`;
}

/** Files are known by their text, so they may have moved. Damage, or any change to one, is a `UserError`. */
export function readFeedback(path: string, texts: Texts): Feedback {
  const refuse = (fault: string): never => {
    throw new UserError(`the feedback in ${path} ${fault}; run the program again with --save-feedback`);
  };
  const { sources, sites } = parseStored(
    decode(readUpToLimit(path, () => MAX_SOURCE_BYTES)).text,
    VERSION,
    Stored,
    refuse,
  );
  const files = [...texts.keys()];
  const changed = files.find((file, i) => sources.at(i)?.sha256 !== digestOf(texts.get(file)!));
  if (changed !== undefined) refuse(`is for another program, or ${changed} has changed`);

  const keyOf = ({ file, line, column }: Location, tag: number): string => `${tag} ${line} ${column} ${file}`;
  const fates = new Map<string, Fate>();
  for (const site of sites) {
    const file = files.at(site.source) ?? refuse('is damaged (sites: no such source)');
    fates.set(keyOf({ ...site, file }, TAGS[site.kind]), site);
  }
  return (at, tag) => fates.get(keyOf(at, tag));
}
