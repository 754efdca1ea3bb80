/** The templates of `syntax-rules`, checked against their patterns. */
import type { Location } from '../../../../source/location.ts';
import { quoted, SourceError } from '../../../../source/source-error.ts';
import { MAX_NESTING, NestingError, type Syntax } from '../../reader/syntax.ts';
import { keyOf } from '../scope.ts';
import type { PatternVariables, Vocabulary } from './pattern.ts';

export type Template =
  | { readonly kind: 'variable'; readonly slot: number }
  | { readonly kind: 'leaf'; readonly syntax: Syntax }
  | {
      readonly kind: 'list' | 'vector';
      readonly items: readonly (Template | Repetition)[];
      readonly tail: Template | undefined;
      readonly at: Location;
    };

/** A template and one ellipsis. */
export interface Repetition {
  readonly kind: 'repetition';
  readonly body: Template | Repetition;
  readonly steps: readonly Step[];
}

/** Each turn of a repetition puts the next item of the sequence in slot `from` into slot `to`. */
interface Step {
  readonly name: string;
  readonly from: number;
  readonly to: number;
}

/**
 * A variable that has n ellipses in the pattern is stepped by the innermost n around it in the template, and stays
 * fixed under any further out.
 */
export function compileTemplate(whole: Syntax, vocabulary: Vocabulary, variables: PatternVariables): Template {
  /** The steps of the enclosing repetitions, outermost first, each by the slot that it takes from. */
  const enclosing: Map<number, Step>[] = [];
  let slots = variables.size;

  function compileLeaf(syntax: Syntax): Template {
    const variable = syntax.kind === 'identifier' && variables.get(keyOf(syntax));
    if (!variable) return { kind: 'leaf', syntax };
    if (variable.depth > enclosing.length) {
      throw new SourceError(syntax.at, `${quoted(syntax.name)} needs as many ellipses here as it has in the pattern`);
    }
    let { slot } = variable;
    for (const steps of enclosing.slice(enclosing.length - variable.depth)) {
      const step = steps.get(slot) ?? { name: syntax.name, from: slot, to: slots++ };
      steps.set(slot, step);
      slot = step.to;
    }
    return { kind: 'variable', slot };
  }

  function compile(syntax: Syntax, isEllipsis: Vocabulary['isEllipsis']): Template {
    if (isEllipsis(syntax)) throw new SourceError(syntax.at, 'an ellipsis must follow a template');
    if (syntax.kind !== 'list' && syntax.kind !== 'vector') return compileLeaf(syntax);
    const source = syntax.items;
    const end = syntax.kind === 'list' ? syntax.tail : undefined;
    if (syntax.kind === 'list' && source.length === 2 && !end && isEllipsis(source[0])) {
      return compile(source[1], () => false);
    }
    const items: (Template | Repetition)[] = [];
    for (let i = 0; i < source.length; i++) {
      const first = source[i];
      const outside = enclosing.length;
      for (; isEllipsis(source[i + 1]); i++) enclosing.push(new Map());
      if (enclosing.length > MAX_NESTING) throw new NestingError(first.at);
      let item: Template | Repetition = compile(first, isEllipsis);
      while (enclosing.length > outside) {
        const steps = [...enclosing.pop()!.values()];
        if (steps.length === 0) throw new SourceError(first.at, 'an ellipsis follows this, but nothing in it repeats');
        item = { kind: 'repetition', body: item, steps };
      }
      items.push(item);
    }
    return { kind: syntax.kind, items, tail: end && compile(end, isEllipsis), at: syntax.at };
  }

  return compile(whole, vocabulary.isEllipsis);
}
