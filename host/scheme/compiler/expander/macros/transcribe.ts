import type { Location } from '../../../../source/location.ts';
import { quoted, SourceError } from '../../../../source/source-error.ts';
import { list, vector, type Syntax } from '../../reader/syntax.ts';
import { keyOf, type Alias, type Key, type Renamed, type Scope } from '../scope.ts';
import type { Match } from './match.ts';
import type { Repetition, Template } from './template.ts';

/** Fills in a template for one use of a macro, renaming the identifiers that the template brings in. */
export class Transcriber {
  readonly #home: Scope;
  readonly #use: Location;
  readonly #relocates: boolean;
  readonly #aliases = new Map<Key, Alias>();

  /** With `relocates`, new code takes the place of the use: nobody wants to be pointed into the library's macros. */
  constructor(home: Scope, use: Location, relocates: boolean) {
    this.#home = home;
    this.#use = use;
    this.#relocates = relocates;
  }

  transcribe(template: Template, slots: Match[]): Syntax {
    const { budget } = this.#home.compilation;
    budget.spend(1);
    if (template.kind === 'variable') return slots[template.slot] as Syntax;
    if (template.kind === 'leaf') return this.#leaf(template.syntax);
    const at = this.#relocates ? this.#use : template.at;
    const items: Syntax[] = [];
    for (const item of template.items) this.#append(item, slots, items);
    if (template.kind === 'vector') return vector(items, at);
    const tail = template.tail && this.transcribe(template.tail, slots);
    if (tail?.kind === 'list') budget.spend(tail.items.length);
    return tail && items.length === 0 ? tail : list(items, at, tail);
  }

  #append(item: Template | Repetition, slots: Match[], items: Syntax[]): void {
    if (item.kind !== 'repetition') return void items.push(this.transcribe(item, slots));
    const { steps, body } = item;
    const sequences = steps.map(({ from }) => slots[from] as readonly Match[]);
    const turns = sequences[0].length;
    const odd = sequences.findIndex((sequence) => sequence.length !== turns);
    if (odd >= 0) {
      const names = `${quoted(steps[0].name)} and ${quoted(steps[odd].name)}`;
      throw new SourceError(
        this.#use,
        `${names} repeat together, but matched ${turns} and ${sequences[odd].length} forms`,
      );
    }
    if (body.kind === 'repetition') this.#home.compilation.budget.spend(turns);
    for (let turn = 0; turn < turns; turn++) {
      for (let i = 0; i < steps.length; i++) slots[steps[i].to] = sequences[i][turn];
      this.#append(body, slots, items);
    }
  }

  #leaf(syntax: Syntax): Syntax | Renamed {
    const at = this.#relocates ? this.#use : syntax.at;
    if (syntax.kind !== 'identifier') return this.#relocates ? { ...syntax, at } : syntax;
    const original = keyOf(syntax);
    const alias = this.#aliases.get(original) ?? { original, scope: this.#home };
    this.#aliases.set(original, alias);
    return { kind: 'identifier', name: syntax.name, at, alias };
  }
}
