import { OutputFile } from './output-file.ts';

const FLUSH_CHARACTERS = 1 << 16;

/** A log that is written in many small pieces. */
export class TextFile {
  /** All that has been given to `write`. */
  bytes = 0;
  readonly #file: OutputFile;
  #pending = '';
  #closed = false;

  constructor(path: string) {
    this.#file = new OutputFile(path);
  }

  write(text: string): void {
    this.bytes += Buffer.byteLength(text);
    this.#pending += text;
    if (this.#pending.length >= FLUSH_CHARACTERS) this.#flush();
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    try {
      this.#flush();
    } finally {
      this.#file.close();
    }
  }

  #flush(): void {
    const text = this.#pending;
    this.#pending = '';
    this.#file.write(Buffer.from(text));
  }
}
