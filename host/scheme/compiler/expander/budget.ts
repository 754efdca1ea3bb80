import type { Location } from '../../../source/location.ts';
import { quoted, SourceError } from '../../../source/source-error.ts';
import type { Identifier } from '../reader/syntax.ts';

/** A step is about one node matched, built or expanded. Both allowances grow with the source. */
const FORM_STEPS = { base: 4_000_000, perCharacter: 2 };
const PROGRAM_STEPS = { base: 12_000_000, perCharacter: 32 };

/** Bounds the work of expansion, which stops macros that never end and those that grow without reason. */
export class Budget {
  #formAllowance = FORM_STEPS.base;
  #programAllowance = PROGRAM_STEPS.base;
  #spent = 0;
  #spentBeforeForm = 0;
  #at: Location;
  /** The keyword of the latest macro use that the user wrote, which takes the blame. */
  suspect: Identifier | undefined;

  constructor(at: Location) {
    this.#at = at;
  }

  allowForSource(characters: number): void {
    this.#formAllowance += characters * FORM_STEPS.perCharacter;
    this.#programAllowance += characters * PROGRAM_STEPS.perCharacter;
  }

  beginForm(at: Location, suspect?: Identifier): void {
    this.#spentBeforeForm = this.#spent;
    this.#at = at;
    this.suspect = suspect;
  }

  spend(steps: number): void {
    this.#spent += steps;
    if (this.#spent > this.#programAllowance || this.#spent - this.#spentBeforeForm > this.#formAllowance) {
      throw this.runaway('grows too large');
    }
  }

  runaway(symptom: string): SourceError {
    const culprit = this.suspect ? quoted(this.suspect.name) : 'this form';
    return new SourceError(this.suspect?.at ?? this.#at, `the expansion of ${culprit} never ends, or ${symptom}`);
  }
}
