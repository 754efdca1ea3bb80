/** Version 4 of the Kanata log, which the Konata pipeline viewer reads. */
import type { TextFile } from '../vcd/text-file.ts';

const LABEL_PLACES = { row: 0, rowTip: 1, stageTip: 2 } as const;

/** It has no width. Between a backslash and an `n`, it keeps Konata from reading `#\newline` as two lines. */
const WORD_JOINER = '\u2060';

export class KanataWriter {
  readonly #file: TextFile;
  /** The rows that have not ended, oldest first. */
  readonly #open: number[] = [];
  #cycle?: number;
  #started = 0;
  #retired = 0;

  constructor(file: TextFile) {
    this.#file = file;
    this.#line('Kanata', '0004');
  }

  /** All that follows happens in this cycle. */
  at(cycle: number): void {
    if (this.#cycle === undefined) this.#line('C=', cycle);
    else if (cycle > this.#cycle) this.#line('C', cycle - this.#cycle);
    this.#cycle = cycle;
  }

  /**
   * Begins a row of the picture, and gives its number. `tip` shows under the mouse. Konata counts cycles from the start
   * of the log, whatever `C=` says, so the true cycle goes in the column for a simulator's own serial number.
   */
  start(label: string, tip = ''): number {
    const id = this.#started++;
    this.#open.push(id);
    this.#line('I', id, this.#cycle ?? 0, 0);
    this.label(id, label);
    this.label(id, tip, 'rowTip');
    return id;
  }

  /** Adds to what is already in that place. */
  label(id: number, text: string, place: keyof typeof LABEL_PLACES = 'row'): void {
    if (text === '') return;
    this.#line('L', id, LABEL_PLACES[place], text.replace(/\p{Cc}/gu, ' ').replaceAll('\\n', `\\${WORD_JOINER}n`));
  }

  /** The row's previous stage ends by itself. */
  enter(id: number, stage: string): void {
    this.#line('S', id, 0, stage);
  }

  /** A flushed row takes the number with which it would have retired: Konata goes there when it hides such rows. */
  end(id: number, fate: 'retired' | 'flushed'): void {
    const older = this.#open.indexOf(id);
    this.#open.splice(older, 1);
    this.#line('R', id, fate === 'retired' ? this.#retired++ : this.#retired + older, Number(fate === 'flushed'));
  }

  #line(...columns: (string | number)[]): void {
    this.#file.write(`${columns.join('\t')}\n`);
  }
}
