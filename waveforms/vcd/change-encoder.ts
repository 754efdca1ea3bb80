/** One value in a row of words, and the codes of the variables that show it. */
export interface Channel {
  readonly width: number;
  readonly codes: readonly string[];
  /** One more word follows the value, and while that is zero the variables float. */
  readonly gated?: boolean;
}

const [ZERO, VECTOR, SPACE, NEWLINE] = Buffer.from('0b \n');

const [PLAIN, DRIVEN, FLOATING] = [0, 1, 2];

/** Up to eight characters, as the double that has those bytes. It is the widest thing that JavaScript stores quickly. */
function packed(text: string): number {
  return Buffer.from(text.padEnd(8)).readDoubleLE();
}

/** The binary digits of each byte. */
const OCTETS = Float64Array.from({ length: 256 }, (_, value) => packed(value.toString(2).padStart(8, '0')));

/** A word's digits are always stored in full, and codes several bytes at a time, which can run this far past their end. */
const OVERRUN = 40;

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
  /** For a word that is a whole channel with one code and no gate, what follows its digits. Others have a length of 0. */
  readonly #tails: Float64Array;
  readonly #tailLengths: Uint8Array;
  readonly #isVector: Uint8Array;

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
    const tails = Array.from(this.#channelOfWord, (channel) => {
      const { width, codes } = channels[channel];
      return wordCounts[channel] === 1 && codes.length === 1 ? `${width > 1 ? ' ' : ''}${codes[0]}\n` : '';
    });
    this.#tails = Float64Array.from(tails, packed);
    this.#tailLengths = Uint8Array.from(tails, ({ length }) => length);
    this.#isVector = Uint8Array.from(this.#channelOfWord, (channel) => Number(channels[channel].width > 1));
    this.rowLength = this.#channelOfWord.length;
    this.worstCase = channels.reduce(
      (sum, { width, codes }) => sum + (width + 'b code\n'.length) * codes.length,
      OVERRUN,
    );
  }

  /** Writes, from `at`, the channels that own the first `count` words listed in `changed`. Returns the new end. */
  encode(out: DataView, at: number, row: Uint32Array, changed: Uint32Array, count: number): number {
    const [tails, tailLengths, isVector] = [this.#tails, this.#tailLengths, this.#isVector];
    let previous = -1;
    for (let i = 0; i < count; i++) {
      const word = changed[i];
      if (tailLengths[word] > 0) {
        // Nearly every change comes this way, which has no branch that depends on the value or its width.
        out.setUint8(at, VECTOR);
        at = encodeDigits(out, at + isVector[word], row[word], Math.clz32(row[word] | 1));
        out.setFloat64(at, tails[word], true);
        at += tailLengths[word];
      } else if (this.#channelOfWord[word] !== previous) {
        previous = this.#channelOfWord[word];
        at = this.#encodeChannel(out, at, row, previous);
      }
    }
    return at;
  }

  #encodeChannel(out: DataView, at: number, row: Uint32Array, channel: number): number {
    const first = this.#firstWords[channel];
    let top = this.#firstWords[channel + 1] - 1;
    let state = this.#states[channel];
    if (state !== PLAIN) {
      if (row[top] === 0 && state === FLOATING) return at;
      state = this.#states[channel] = row[top--] === 0 ? FLOATING : DRIVEN;
    }
    for (let code = this.#firstCodes[channel]; code < this.#firstCodes[channel + 1]; code++) {
      if (state === FLOATING) at = encodeFloating(out, at, this.#widths[channel]);
      else if (this.#widths[channel] === 1) out.setUint8(at++, ZERO + row[first]);
      else at = encodeVector(out, at, row, first, top);
      out.setInt32(at, this.#codes[code], true);
      at += this.#codeLengths[code];
      out.setUint8(at++, NEWLINE);
    }
    return at;
  }
}

/** A word without its `skipped` highest bits. */
function encodeDigits(out: DataView, at: number, word: number, skipped: number): number {
  const bits = word << skipped;
  out.setFloat64(at, OCTETS[bits >>> 24], true);
  out.setFloat64(at + 8, OCTETS[(bits >>> 16) & 0xff], true);
  out.setFloat64(at + 16, OCTETS[(bits >>> 8) & 0xff], true);
  out.setFloat64(at + 24, OCTETS[bits & 0xff], true);
  return at + 32 - skipped;
}

/** The words from `top` down to `first`, without leading zeros. */
function encodeVector(out: DataView, at: number, row: Uint32Array, first: number, top: number): number {
  while (top > first && row[top] === 0) top--;
  out.setUint8(at++, VECTOR);
  for (let skipped = Math.clz32(row[top] | 1); top >= first; top--, skipped = 0) {
    at = encodeDigits(out, at, row[top], skipped);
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
