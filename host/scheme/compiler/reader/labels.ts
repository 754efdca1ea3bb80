import type { Location } from '../../../source/location.ts';
import { SourceError } from '../../../source/source-error.ts';
import { EMPTY_LIST } from '../data/datum.ts';
import { list, toDatum, type Label, type Syntax } from './syntax.ts';

/** The datum labels of one outermost datum (R7RS section 2.4). */
export class Labels {
  readonly #byNumber = new Map<string, Label>();
  readonly #complete: Label[] = [];

  /** Starts `#n=`. In `#0=#1=x` both numbers name one label, which is passed as `same`. */
  open(number: string, at: Location, same?: Label): Label {
    const label = same ?? { target: list([], at), datum: EMPTY_LIST };
    this.#byNumber.set(number, label);
    return label;
  }

  /** Ends the label that `numbers` name with the datum that followed them. */
  close(label: Label, numbers: readonly string[], target: Syntax, at: Location): Syntax {
    if (target.kind === 'labelled') {
      if (target.label === label) throw new SourceError(at, 'this label stands for nothing but itself');
      for (const number of numbers) this.#byNumber.set(number, target.label);
      return target;
    }
    label.target = target;
    label.datum = { ...EMPTY_LIST };
    this.#complete.push(label);
    return { kind: 'labelled', label, at };
  }

  reference(number: string, at: Location): Syntax {
    const label = this.#byNumber.get(number);
    if (!label) throw new SourceError(at, `\`#${number}#\` has no \`#${number}=\` before it in this datum`);
    return { kind: 'labelled', label, at };
  }

  /** Ties the knots: every label has its object by now, so each can be filled in without following another. */
  finish(): void {
    if (this.#byNumber.size === 0) return;
    for (const label of this.#complete.splice(0)) Object.assign(label.datum, toDatum(label.target));
    this.#byNumber.clear();
  }
}
