/** Turns a source file, as an editor saved it, into text. */
import { Buffer, isUtf8 } from 'node:buffer';

/** Reads UTF-8, UTF-16 of either byte order, and else Windows-1252, which is Latin-1 with signs for its controls. */
export function decode(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const order = utf16Order(buffer);
  if (order === undefined) {
    if (isUtf8(buffer)) return buffer.toString('utf8');
    // Without `stream`, some versions of Node take this encoding for plain Latin-1.
    const text = new TextDecoder('windows-1252').decode(buffer, { stream: true });
    // An editor that knows only Latin-1 keeps the UTF-8 mark that it found.
    return text.replace(/^\xef\xbb\xbf/, '');
  }
  const units = Buffer.from(buffer.subarray(0, buffer.length & ~1));
  return (order === 'big' ? units.swap16() : units).toString('utf16le');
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
