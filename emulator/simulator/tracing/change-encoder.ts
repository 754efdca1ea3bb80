/** Gives the encoder's code a memory of its own: its tables, two rows, and the text. */
import type { ChangeEncoder, Channel } from '../../../waveforms/vcd/writer.ts';
import { instantiate, PAGE_BYTES } from '../../wasm/module.ts';
import { wordsFor } from '../storage.ts';
import { encoderFunctions, ENTRIES, ENTRY, GROUP, OVERRUN, TAIL } from './encoder-code.ts';

/** Its `bytes` take `room` bytes, and the longest text of a row after them. */
export function changeEncoder(channels: readonly Channel[], room: number): ChangeEncoder {
  const sum = (count: (channel: Channel) => number): number => channels.reduce((all, each) => all + count(each), 0);
  const rowLength = sum(({ width, gated }) => wordsFor(width) + Number(gated));
  const padded = GROUP * Math.ceil((rowLength + 1) / GROUP);
  const tails = ENTRIES + ENTRY.size * rowLength;
  const rows = tails + TAIL.size * sum(({ codes }) => codes.length);
  const text = rows + 2 * 4 * padded;
  const end = text + room + sum(({ width, codes }) => (width + 'b code\n'.length) * codes.length) + OVERRUN;

  const memory = new WebAssembly.Memory({ initial: Math.ceil(end / PAGE_BYTES) });
  fillTables(Buffer.from(memory.buffer), channels, tails);
  const { encodeRow } = instantiate(encoderFunctions(padded), memory);
  const slots = [rows, rows + 4 * padded].map((address) => new Uint32Array(memory.buffer, address, rowLength));
  let count = 0;
  return {
    bytes: new Uint8Array(memory.buffer, text, end - text),
    encode(row, at) {
      const side = count % 2;
      slots[side].set(row);
      if (count++ === 0) slots[1].set(row.map((word) => ~word));
      return encodeRow(rows + 4 * padded * side, rows + 4 * padded * (1 - side), text + at) - text;
    },
  };
}

function fillTables(bytes: Buffer, channels: readonly Channel[], firstTail: number): void {
  for (let value = 0; value < 256; value++) bytes.write(value.toString(2).padStart(8, '0'), 8 * value);
  let [word, tail] = [0, firstTail];
  for (const { width, codes, gated } of channels) {
    const tails = tail;
    for (const code of codes) {
      bytes[tail + TAIL.length] = bytes.write(`${width > 1 ? ' ' : ''}${code}\n`, tail);
      bytes[tail + TAIL.isVector] = Number(width > 1);
      tail += TAIL.size;
    }
    const [lowest, after] = [word, word + wordsFor(width)];
    const fields = { lowest: 4 * lowest, highest: 4 * (after - 1), gate: gated ? 4 * after : 0, tails, tailsEnd: tail };
    for (; word < after + Number(gated); word++) {
      const entry = ENTRIES + ENTRY.size * word;
      for (const [name, value] of Object.entries(fields)) {
        bytes.writeUInt32LE(value, entry + ENTRY[name as keyof typeof fields]);
      }
      if (width <= 32 && !gated && codes.length === 1) bytes.copy(bytes, entry + ENTRY.tail, tails, tail);
    }
  }
}
