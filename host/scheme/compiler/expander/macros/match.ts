import { writeDatum } from '../../data/write-datum.ts';
import { drop, list, type Identifier, type List, type Syntax, type Vector } from '../../reader/syntax.ts';
import type { Scope } from '../scope.ts';
import type { Pattern, SequencePattern } from './pattern.ts';

/** What a pattern variable matched, in one level of arrays for each ellipsis. */
export type Match = Syntax | readonly Match[];

/** Matches one use of a macro against one pattern. */
export class Matcher {
  readonly #home: Scope;
  readonly #use: Scope;
  readonly #slots: Match[] = [];

  /** `home` is where the macro was defined, and `use` where it is used. */
  constructor(home: Scope, use: Scope) {
    this.#home = home;
    this.#use = use;
  }

  /** The matches of the pattern's variables, by slot. */
  match(pattern: Pattern, syntax: Syntax): Match[] | undefined {
    return this.#fits(pattern, syntax) ? this.#slots : undefined;
  }

  #fits(pattern: Pattern, syntax: Syntax): boolean {
    this.#use.compilation.budget.spend(1);
    switch (pattern.kind) {
      case 'anything':
        return true;
      case 'variable':
        this.#slots[pattern.slot] = syntax;
        return true;
      case 'keyword':
        return syntax.kind === 'identifier' && this.#sameBinding(pattern.identifier, syntax);
      case 'atom':
        return syntax.kind === 'literal' && writeDatum(syntax.value) === pattern.written;
      default:
        if (syntax.kind === pattern.kind) return this.#fitsSequence(pattern, syntax);
        // `(x ... . tail)` also matches what is no list at all, with nothing repeated.
        return pattern.tail !== undefined && this.#fitsSequence(pattern, list([], syntax.at, syntax));
    }
  }

  #fitsSequence({ before, repeated, after, tail }: SequencePattern, syntax: List | Vector): boolean {
    const { items } = syntax;
    const spare = items.length - before.length - after.length;
    if (spare < 0) return false;
    if (!tail && ((spare > 0 && !repeated) || (syntax.kind === 'list' && syntax.tail))) return false;

    let next = 0;
    for (const pattern of before) if (!this.#fits(pattern, items[next++])) return false;
    if (repeated) {
      const { pattern, firstSlot, endSlot } = repeated;
      const columns: Match[][] = [];
      for (let slot = firstSlot; slot < endSlot; slot++) columns.push([]);
      for (let i = 0; i < spare; i++) {
        if (!this.#fits(pattern, items[next++])) return false;
        for (let slot = firstSlot; slot < endSlot; slot++) columns[slot - firstSlot].push(this.#slots[slot]);
      }
      columns.forEach((column, i) => (this.#slots[firstSlot + i] = column));
    }
    for (const pattern of after) if (!this.#fits(pattern, items[next++])) return false;
    if (!tail) return true;
    this.#use.compilation.budget.spend(items.length - next);
    return this.#fits(tail, drop(syntax as List, next));
  }

  #sameBinding(literal: Identifier, input: Identifier): boolean {
    const meaning = this.#home.lookup(literal);
    if (meaning !== this.#use.lookup(input)) return false;
    // All primitives share one meaning, as all unbound names do.
    return (meaning !== undefined && meaning.kind !== 'primitive') || literal.name === input.name;
  }
}
