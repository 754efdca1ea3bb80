/** Turns a source file, as an editor saved it, into text. */
import { Buffer, isUtf8 } from 'node:buffer';

/** In Latin-1 text, a byte past ASCII and those after it that would go on with it in UTF-8. */
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

export interface Decoded {
  readonly text: string;
  /** In a file that has UTF-8 too, the first byte that is not, and where its character is in the text. */
  readonly stray?: { readonly byte: number; readonly index: number };
}

/** Reads UTF-8 and UTF-16 of either byte order. Other bytes are Windows-1252: Latin-1 with signs for its controls. */
export function decode(bytes: Uint8Array): Decoded {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const order = utf16Order(buffer);
  if (order === undefined) return isUtf8(buffer) ? { text: buffer.toString('utf8') } : decodeMixture(buffer);
  const units = Buffer.from(buffer.subarray(0, buffer.length & ~1));
  return { text: (order === 'big' ? units.swap16() : units).toString('utf16le') };
}

/** A file that has been through two editors, or had text pasted in, can have both encodings. */
function decodeMixture(buffer: Buffer): Decoded {
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  // Without `stream`, some versions of Node take this encoding for plain Latin-1.
  const windows = new TextDecoder('windows-1252').decode(everyByte, { stream: true });
  let firstStray: number | undefined;
  let hasUtf8 = false;
  const text = buffer.toString('latin1').replace(SEQUENCE, (sequence, offset: number) => {
    const bytes = buffer.subarray(offset, offset + sequence.length);
    if (!isUtf8(bytes)) {
      firstStray ??= offset;
      return Array.from(bytes, (byte) => windows[byte]).join('');
    }
    const character = bytes.toString('utf8');
    // An editor that knows only Latin-1 keeps the UTF-8 mark that it found.
    hasUtf8 ||= character !== '\ufeff';
    return character;
  });
  if (!hasUtf8) return { text };
  return { text, stray: { byte: buffer[firstStray!], index: buffer.toString('utf8', 0, firstStray).length } };
}

/** Drops a byte-order mark and the Ctrl-Z that ends a DOS file, and ends every line with a line feed. */
export function normalize(text: string): string {
  const start = text.startsWith('\ufeff') ? 1 : 0;
  let end = text.length;
  for (let i = end - 1; i >= start && '\x1a\r\n'.includes(text[i]); i--) {
    if (text[i] === '\x1a') end = i;
  }
  return text.slice(start, end).replace(/\r\n?/g, '\n');
}

/** Without a mark, UTF-16 shows in the zero high bytes of the ASCII that any program is full of. */
function utf16Order(bytes: Uint8Array): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big';
  const sample = Math.min(bytes.length, 4096);
  const zeros = [0, 0];
  for (let i = 0; i < sample; i++) if (bytes[i] === 0) zeros[i & 1]++;
  const [even, odd] = zeros;
  if (odd > sample / 8 && odd > 4 * even) return 'little';
  if (even > sample / 8 && even > 4 * odd) return 'big';
  return undefined;
}
