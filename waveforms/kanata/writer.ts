/** Version 4 of the Kanata log, which the Konata pipeline viewer reads. */
import type { TextFile } from '../vcd/text-file.ts';

export class KanataWriter {
  readonly #file: TextFile;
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

  /** Begins a row of the picture, and gives its number. `detail` shows under the mouse. */
  start(label: string, detail = ''): number {
    const id = this.#started++;
    this.#line('I', id, id, 0);
    this.label(id, label);
    if (detail !== '') this.#line('L', id, 1, detail);
    return id;
  }

  /** Adds to a row's label. */
  label(id: number, text: string): void {
    this.#line('L', id, 0, text);
  }

  /** The row's previous stage ends by itself. */
  enter(id: number, stage: string): void {
    this.#line('S', id, 0, stage);
  }

  end(id: number, fate: 'retired' | 'flushed'): void {
    this.#line('R', id, fate === 'retired' ? this.#retired++ : this.#retired, Number(fate === 'flushed'));
  }

  #line(...columns: (string | number)[]): void {
    this.#file.write(`${columns.map((column) => String(column).replace(/\p{Cc}/gu, ' ')).join('\t')}\n`);
  }
}
