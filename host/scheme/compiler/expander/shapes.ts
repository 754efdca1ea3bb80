/** Checks that a form has the shape that its keyword requires. */
import { quoted, SourceError } from '../../../source/source-error.ts';
import type { Identifier, List, Syntax } from '../reader/syntax.ts';
import { keyOf, type Key } from './scope.ts';

/** The name by which a form's keyword was written. */
export function keywordOf(form: List): string {
  return (form.items[0] as Identifier).name;
}

/** Takes apart one use of a special form. Each complaint shows how the form is written. */
export class Shape {
  readonly #form: List;
  readonly #usage: string;

  /** `usage` is what follows the keyword, such as `test consequent [alternative]`. */
  constructor(form: List, usage: string) {
    this.#form = form;
    this.#usage = usage;
  }

  malformed(part: Syntax = this.#form): SourceError {
    const keyword = keywordOf(this.#form);
    const usage = `${keyword} ${this.#usage}`.trimEnd();
    return new SourceError(part.at, `malformed ${quoted(keyword)}; expected (${usage})`);
  }

  operands(least: number, most = Infinity): readonly Syntax[] {
    return this.list(this.#form, least + 1, most + 1).slice(1);
  }

  /** The items of a part that must be a proper list. */
  list(part: Syntax, least = 0, most = Infinity): readonly Syntax[] {
    if (part.kind !== 'list' || part.tail || part.items.length < least || part.items.length > most) {
      throw this.malformed(part);
    }
    return part.items;
  }

  identifier(part: Syntax): Identifier {
    if (part.kind !== 'identifier') throw this.malformed(part);
    return part;
  }

  /** The pairs of `((name value) ...)`. */
  bindings(part: Syntax): { readonly name: Identifier; readonly value: Syntax }[] {
    return this.list(part).map((binding) => {
      const [name, value] = this.list(binding, 2, 2);
      return { name: this.identifier(name), value };
    });
  }

  /** The names in `(a b)`, `(a . rest)` or `rest`. */
  formals(part: Syntax): Formals {
    const [items, tail] = part.kind === 'list' ? [part.items, part.tail] : [[], part];
    const names = (tail ? [...items, tail] : items).map((item) => this.identifier(item));
    requireDistinct(names);
    return { names, hasRest: tail !== undefined };
  }
}

export interface Formals {
  readonly names: readonly Identifier[];
  /** Whether the last name takes a list of the remaining arguments. */
  readonly hasRest: boolean;
}

export function requireDistinct(names: readonly Identifier[]): void {
  const seen = new Set<Key>();
  for (const name of names) {
    if (seen.has(keyOf(name))) throw new SourceError(name.at, `${quoted(name.name)} is bound twice in the same list`);
    seen.add(keyOf(name));
  }
}

/** The name at the head of a list, for syntax that goes by spelling: library declarations and features. */
export function headName(syntax: Syntax): string | undefined {
  const head = syntax.kind === 'list' ? syntax.items[0] : undefined;
  return head?.kind === 'identifier' ? head.name : undefined;
}
