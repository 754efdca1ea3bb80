/** The patterns of `syntax-rules`, checked once and with their variables numbered. */
import { quoted, SourceError } from '../../../../source/source-error.ts';
import { writeDatum } from '../../data/write-datum.ts';
import { toDatum, type Identifier, type Syntax } from '../../reader/syntax.ts';
import { keyOf, type Key } from '../scope.ts';

export type Pattern =
  | { readonly kind: 'anything' }
  | { readonly kind: 'variable'; readonly slot: number }
  | { readonly kind: 'keyword'; readonly identifier: Identifier }
  /** Atoms are equal just when they are written alike. */
  | { readonly kind: 'atom'; readonly written: string }
  | SequencePattern;

/** `(before ... repeated <ellipsis> after ... . tail)` */
export interface SequencePattern {
  readonly kind: 'list' | 'vector';
  readonly before: readonly Pattern[];
  /** Its variables have the slots from `firstSlot` up to `endSlot`. */
  readonly repeated?: { readonly pattern: Pattern; readonly firstSlot: number; readonly endSlot: number };
  readonly after: readonly Pattern[];
  readonly tail: Pattern | undefined;
}

/** The identifiers that are special in one `syntax-rules`. */
export interface Vocabulary {
  readonly literals: ReadonlySet<Key>;
  readonly isEllipsis: (syntax: Syntax | undefined) => boolean;
  readonly isWildcard: (identifier: Identifier) => boolean;
}

/** For each variable, where its match is kept and how many ellipses follow it. */
export type PatternVariables = Map<Key, { readonly slot: number; readonly depth: number }>;

export function compilePattern(
  syntax: Syntax,
  vocabulary: Vocabulary,
  variables: PatternVariables,
  depth = 0,
): Pattern {
  if (syntax.kind === 'literal' || syntax.kind === 'labelled') {
    return { kind: 'atom', written: writeDatum(toDatum(syntax)) };
  }
  if (syntax.kind === 'identifier') {
    const key = keyOf(syntax);
    if (vocabulary.literals.has(key)) return { kind: 'keyword', identifier: syntax };
    if (vocabulary.isEllipsis(syntax)) {
      throw new SourceError(syntax.at, 'an ellipsis must follow a pattern, and only once in a list');
    }
    if (vocabulary.isWildcard(syntax)) return { kind: 'anything' };
    if (variables.has(key)) throw new SourceError(syntax.at, `${quoted(syntax.name)} appears twice in this pattern`);
    const slot = variables.size;
    variables.set(key, { slot, depth });
    return { kind: 'variable', slot };
  }
  const { kind, items } = syntax;
  const before: Pattern[] = [];
  const after: Pattern[] = [];
  let repeated: SequencePattern['repeated'];
  for (let i = 0; i < items.length; i++) {
    if (!repeated && vocabulary.isEllipsis(items[i + 1])) {
      const firstSlot = variables.size;
      const pattern = compilePattern(items[i++], vocabulary, variables, depth + 1);
      repeated = { pattern, firstSlot, endSlot: variables.size };
    } else {
      (repeated ? after : before).push(compilePattern(items[i], vocabulary, variables, depth));
    }
  }
  const end = syntax.kind === 'list' ? syntax.tail : undefined;
  return { kind, before, repeated, after, tail: end && compilePattern(end, vocabulary, variables, depth) };
}
