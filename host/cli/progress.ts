import progress from 'cli-progress';
import type { Progress } from '../compare/sweep.ts';
import { report } from './terminal.ts';

// Node cannot see all the names that this CommonJS module exports.
const { Format, Presets, SingleBar } = progress;

const MILLISECONDS_BETWEEN_LINES = 10_000;

/** A bar on a terminal. A log gets a line now and then. */
export class ProgressBar {
  // Left to itself the bar turns the terminal's wrapping off, and a sweep that is killed would leave it so.
  readonly #bar = new SingleBar({ format: '{bar} {text}', clearOnComplete: true, linewrap: true }, Presets.shades_grey);
  #started: number | undefined;
  #nextLine = 0;

  update({ done, reused, total }: Progress): void {
    const now = performance.now();
    let text = `${done} of ${total} runs done`;
    if (this.#started === undefined) {
      this.#started = now;
      if (reused > 0) report(`${reused} of ${total} results were saved by an earlier sweep; --fresh runs them again`);
      if (done < total) this.#bar.start(total, done, { text });
      return;
    }
    // Reused results took no time, so they say nothing about the pace.
    const seconds = Math.ceil(((now - this.#started) / 1000 / (done - reused)) * (total - done));
    const time = Format.TimeFormat(seconds, { autopaddingChar: '0' }, 1).replace(/^0(?=\d)/, '');
    if (done < total) text += `, about ${time} left`;
    if (process.stderr.isTTY) {
      this.#bar.update(done, { text });
    } else if (now >= this.#nextLine || done === total) {
      report(text);
      this.#nextLine = now + MILLISECONDS_BETWEEN_LINES;
    }
  }

  /** Prints a line above the bar. */
  interject(message: string): void {
    report(process.stderr.isTTY ? `\r\x1b[K${message}` : message);
  }

  stop(): void {
    this.#bar.stop();
  }
}
