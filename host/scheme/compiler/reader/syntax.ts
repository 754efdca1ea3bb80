/** Source as the reader gives it and macros rewrite it: data that know where they came from. */
import type { Location } from '../../../source/location.ts';
import { SourceError } from '../../../source/source-error.ts';
import { listDatum, type Datum } from '../data/datum.ts';

/** No syntax is nested deeper than this, so a walk over syntax may recurse. */
export const MAX_NESTING = 1000;

export type Syntax = Identifier | Literal | List | Vector | Labelled;

export interface Identifier {
  readonly kind: 'identifier';
  readonly name: string;
  readonly at: Location;
}

/** A datum that evaluates to itself and holds no identifier. */
export interface Literal {
  readonly kind: 'literal';
  readonly value: Datum;
  readonly at: Location;
}

interface Compound {
  readonly items: readonly Syntax[];
  readonly at: Location;
  /** Levels of nesting, this one included. */
  readonly height: number;
  /** The nodes that a walk visits. A macro can make this exponential in the memory used. */
  readonly size: number;
}

export interface List extends Compound {
  readonly kind: 'list';
  /** What follows the dot. Never a list: `(a . (b))` is `(a b)`. */
  readonly tail: Syntax | undefined;
}

export interface Vector extends Compound {
  readonly kind: 'vector';
}

/** `#1=datum` or `#1#`. Walks treat it as a leaf, which keeps them out of cycles. */
export interface Labelled {
  readonly kind: 'labelled';
  readonly label: Label;
  readonly at: Location;
}

export interface Label {
  target: Syntax;
  /** The target as data: one object for all uses of the label. */
  datum: Datum;
}

export function literal(value: Datum, at: Location): Literal {
  return { kind: 'literal', value, at };
}

export function list(items: readonly Syntax[], at: Location, tail?: Syntax): List {
  if (tail?.kind === 'list') return list(items.concat(tail.items), at, tail.tail);
  const parts = tail ? [...items, tail] : items;
  return { kind: 'list', items, tail, at, height: heightAround(parts, at), size: sizeAround(parts) };
}

export function vector(items: readonly Syntax[], at: Location): Vector {
  return { kind: 'vector', items, at, height: heightAround(items, at), size: sizeAround(items) };
}

/** What is left of a list after `count` items. */
export function drop({ items, tail, at }: List, count: number): Syntax {
  return count === items.length && tail ? tail : list(items.slice(count), items[count]?.at ?? at, tail);
}

export function sizeOf(syntax: Syntax): number {
  return syntax.kind === 'list' || syntax.kind === 'vector' ? syntax.size : 1;
}

/** Strips locations and renamings, as `quote` does. */
export function toDatum(syntax: Syntax): Datum {
  switch (syntax.kind) {
    case 'identifier':
      return { kind: 'symbol', name: syntax.name };
    case 'literal':
      return syntax.value;
    case 'labelled':
      return syntax.label.datum;
    case 'vector':
      return { kind: 'vector', items: syntax.items.map(toDatum) };
    case 'list':
      return listDatum(syntax.items.map(toDatum), syntax.tail && toDatum(syntax.tail));
  }
}

export class NestingError extends SourceError {
  constructor(at: Location) {
    super(at, 'this is nested more than 1,000 levels deep');
  }
}

function heightAround(parts: readonly Syntax[], at: Location): number {
  let height = 0;
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i];
    if ((part.kind === 'list' || part.kind === 'vector') && part.height > height) height = part.height;
  }
  if (height >= MAX_NESTING) throw new NestingError(at);
  return height + 1;
}

function sizeAround(parts: readonly Syntax[]): number {
  let size = 1;
  for (let i = 0; i < parts.length; i++) size += sizeOf(parts[i]);
  return size;
}
