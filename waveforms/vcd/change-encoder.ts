/** One value in a row of words, and the codes of the variables that show it. */
export interface Channel {
  readonly width: number;
  readonly codes: readonly string[];
  /** One more word follows the value, and while that is zero the variables float. */
  readonly gated?: boolean;
}

const [ZERO, VECTOR, SPACE, NEWLINE] = Buffer.from('0b \n');

const [PLAIN, DRIVEN, FLOATING] = [0, 1, 2];

/** The four binary digits of each nibble, as one little-endian word of ASCII. */
const NIBBLES = Int32Array.from({ length: 16 }, (_, value) =>
  Buffer.from(value.toString(2).padStart(4, '0')).readInt32LE(),
);

/** Digits and codes are stored four bytes at a time, which can run this far past their end. */
const OVERRUN = 4;

/** Formats value changes straight into bytes. This is the inner loop of tracing, so it allocates nothing. */
export class ChangeEncoder {
  /** The most bytes that one call of `encode` can touch. */
  readonly worstCase: number;
  /** The words in a row. */
  readonly rowLength: number;
  readonly #channelOfWord: Int32Array;
  readonly #widths: Int32Array;
  readonly #states: Uint8Array;
  /** Each has one more entry than there are channels. */
  readonly #firstWords: Int32Array;
  readonly #firstCodes: Int32Array;
  readonly #codes: Int32Array;
  readonly #codeLengths: Uint8Array;

  constructor(channels: readonly Channel[]) {
    const codes = channels.flatMap((channel) => channel.codes);
    const wordCounts = channels.map(({ width, gated = false }) => Math.ceil(width / 32) + Number(gated));
    this.#channelOfWord = Int32Array.from(wordCounts.flatMap((count, channel) => Array<number>(count).fill(channel)));
    this.#widths = Int32Array.from(channels, ({ width }) => width);
    this.#states = Uint8Array.from(channels, ({ gated }) => (gated ? DRIVEN : PLAIN));
    this.#firstWords = runningTotals(wordCounts);
    this.#firstCodes = runningTotals(channels.map((channel) => channel.codes.length));
    this.#codes = Int32Array.from(codes, (code) => Buffer.from(code.padEnd(4)).readInt32LE());
    this.#codeLengths = Uint8Array.from(codes, (code) => code.length);
    this.rowLength = this.#channelOfWord.length;
    this.worstCase = channels.reduce(
      (sum, { width, codes }) => sum + (width + 'b code\n'.length) * codes.length,
      OVERRUN,
    );
  }

  /** Writes, from `at`, the channels that own the first `count` words listed in `changed`. Returns the new end. */
  encode(out: DataView, at: number, row: Uint32Array, changed: Uint32Array, count: number): number {
    const firstWords = this.#firstWords;
    const firstCodes = this.#firstCodes;
    let previous = -1;
    for (let i = 0; i < count; i++) {
      const channel = this.#channelOfWord[changed[i]];
      if (channel === previous) continue;
      previous = channel;
      const first = firstWords[channel];
      let top = firstWords[channel + 1] - 1;
      let state = this.#states[channel];
      if (state !== PLAIN) {
        if (row[top] === 0 && state === FLOATING) continue;
        state = this.#states[channel] = row[top--] === 0 ? FLOATING : DRIVEN;
      }
      for (let code = firstCodes[channel]; code < firstCodes[channel + 1]; code++) {
        if (state === FLOATING) at = encodeFloating(out, at, this.#widths[channel]);
        else if (this.#widths[channel] === 1) out.setUint8(at++, ZERO + row[first]);
        else at = encodeVector(out, at, row, first, top);
        out.setInt32(at, this.#codes[code], true);
        at += this.#codeLengths[code];
        out.setUint8(at++, NEWLINE);
      }
    }
    return at;
  }
}

/** The words from `top` down to `first`, without leading zeros. */
function encodeVector(out: DataView, at: number, row: Uint32Array, first: number, top: number): number {
  while (top > first && row[top] === 0) top--;
  out.setUint8(at++, VECTOR);
  for (let skipped = Math.clz32(row[top] | 1); top >= first; top--, skipped = 0) {
    const end = at + 32 - skipped;
    for (let bits = row[top] << skipped; at < end; at += 4, bits <<= 4) out.setInt32(at, NIBBLES[bits >>> 28], true);
    at = end;
  }
  out.setUint8(at++, SPACE);
  return at;
}

function encodeFloating(out: DataView, at: number, width: number): number {
  const text = width === 1 ? 'z' : 'bz ';
  for (let i = 0; i < text.length; i++) out.setUint8(at++, text.charCodeAt(i));
  return at;
}

function runningTotals(counts: readonly number[]): Int32Array {
  const totals = new Int32Array(counts.length + 1);
  counts.forEach((count, i) => (totals[i + 1] = totals[i] + count));
  return totals;
}
