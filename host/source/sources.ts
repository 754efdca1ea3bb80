import { Buffer } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { UserError } from '../../hdl/errors/user-error.ts';
import { decode, normalize, type Decoded } from './decode.ts';
import type { Location } from './location.ts';
import { quoted, SourceError } from './source-error.ts';

export const MAX_SOURCE_BYTES = 16 << 20;

/** A source file. With neither `text` nor `bytes`, it is read from the path `file`. */
export interface Source {
  readonly file: string;
  readonly text?: string;
  readonly bytes?: Uint8Array;
}

/** The text of every file that went into a program, for listings and backtraces. */
export class Sources {
  /** What was read, and may not be what its author meant. */
  readonly doubts: SourceError[] = [];
  readonly #texts = new Map<string, string>();
  readonly #lines = new Map<string, readonly string[]>();

  get texts(): ReadonlyMap<string, string> {
    return this.#texts;
  }

  /** Decodes and keeps a file. If it cannot be read, the error points at `wantedAt`, the form that named it. */
  load({ file, text, bytes }: Source, wantedAt?: Location): string {
    const content = text ?? bytes ?? readUpToLimit(file, () => MAX_SOURCE_BYTES, wantedAt);
    if (content.length > MAX_SOURCE_BYTES) {
      throw new SourceError({ file, line: 1, column: 1 }, 'the file is larger than 16 MB, the limit for source');
    }
    const decoded: Decoded = typeof content === 'string' ? { text: content } : decode(content);
    if (decoded.stray && !this.#texts.has(file)) this.doubts.push(strayByte(file, decoded.text, decoded.stray));
    const loaded = normalize(decoded.text);
    this.#texts.set(file, loaded);
    this.#lines.delete(file);
    return loaded;
  }

  /** The text of a line without its ending, if there is such a line. */
  line({ file, line }: Pick<Location, 'file' | 'line'>): string | undefined {
    const lines = this.#lines.get(file) ?? this.#texts.get(file)?.split('\n');
    if (lines) this.#lines.set(file, lines);
    return lines?.[line - 1];
  }
}

function strayByte(file: string, text: string, { byte, index }: NonNullable<Decoded['stray']>): SourceError {
  const lines = normalize(text.slice(0, index + 1)).split('\n');
  return new SourceError(
    { file, line: lines.length, column: lines.at(-1)!.length },
    `byte ${byte.toString(16).toUpperCase()} is not UTF-8, as other text in the file is; ` +
      `it is read as ${quoted(text[index])}, from Windows-1252`,
  );
}

const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a directory',
  EACCES: 'permission is denied',
};

/**
 * Reads a file, or stops a little past the limit, which may depend on how the file starts. It reads in pieces, because
 * a pipe has no size to check beforehand.
 */
export function readUpToLimit(file: string, limit: (start: Uint8Array) => number, wantedAt?: Location): Uint8Array {
  const pieces: Buffer[] = [];
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    for (let total = 0; total === 0 || total <= limit(pieces[0]);) {
      const piece = Buffer.allocUnsafe(1 << 16);
      const count = readSync(descriptor, piece);
      if (count === 0) break;
      pieces.push(piece.subarray(0, count));
      total += count;
    }
    return Buffer.concat(pieces);
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const reason = `cannot read ${file}: ${READ_FAILURES[code] ?? message}`;
    throw wantedAt ? new SourceError(wantedAt, reason) : new UserError(reason);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
