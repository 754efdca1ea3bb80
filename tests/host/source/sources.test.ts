import { Buffer } from 'node:buffer';
import { describe, expect, it } from 'vitest';
import { MAX_SOURCE_BYTES, Sources } from '../../../host/source/sources.ts';
import { suggest } from '../../../host/source/suggest.ts';

const TEXT = '(display "café")\n(newline)\n';

describe('source as people save it', () => {
  it.each([
    ['UTF-8', Buffer.from(TEXT)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${TEXT}`)],
    ['UTF-16LE', Buffer.from(TEXT, 'utf16le')],
    ['UTF-16LE with a mark', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(TEXT, 'utf16le').swap16()],
    ['UTF-16BE with a mark', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(TEXT, 'latin1')],
    ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
    ['Ctrl-Z', Buffer.from(`${TEXT}\x1a`)],
  ])('%s', (_, bytes) => {
    const sources = new Sources();
    expect(sources.load({ file: 'a.scm', bytes })).toBe(TEXT);
    expect(sources.line({ file: 'a.scm', line: 2 })).toBe('(newline)');
  });

  it('takes the bytes that Latin-1 leaves to controls as Windows does', () => {
    expect(new Sources().load({ file: 'a.scm', bytes: Uint8Array.of(0x93, 0x80, 0xe9, 0x94) })).toBe('“€é”');
  });

  it('refuses more than 16 MB', () => {
    expect(() => new Sources().load({ file: 'a.scm', bytes: new Uint8Array(MAX_SOURCE_BYTES + 1) })).toThrow(
      'a.scm:1:1: the file is larger than 16 MB, the limit for source',
    );
  });

  it('says why a file cannot be read', () => {
    expect(() => new Sources().load({ file: '.' })).toThrow('cannot read .: it is a directory');
  });
});

it.each([
  ['lenght', 'length'],
  ['dispaly', 'display'],
  ['x', undefined],
  ['frobnicate', undefined],
])('for %s suggests %s', (word, expected) => expect(suggest(word, ['y', 'list', 'length', 'display'])).toBe(expected));
