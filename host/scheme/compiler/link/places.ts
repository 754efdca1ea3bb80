/** The table by which the runtime turns a return address into a place in the user's source, for its error messages. */
import { MEMORY_MAP } from '../../../../hdl/processor/architecture/memory-map.ts';
import { FIXNUM, WORD_BYTES } from '../../../../hdl/processor/architecture/objects.ts';
import type { LoadedSection } from '../../../elf/write.ts';
import type { Location } from '../../../source/location.ts';
import type { Sources } from '../../../source/sources.ts';
import { checkRoom, type Statics } from './statics.ts';

/**
 * The table is a count of bytes, then rows in order of address, each good up to the next. These are offsets in a row.
 * Lines and columns are fixnums, and the others are bytevectors of UTF-8.
 */
export const PLACE = { address: 0, line: 4, column: 8, file: 12, procedure: 16, text: 20, bytes: 24 } as const;

const MAX_SHOWN_CHARACTERS = 160;

export interface ReturnPlace {
  readonly address: number;
  readonly at: Location;
  readonly procedure: string;
}

export function placeTable(places: readonly ReturnPlace[], sources: Sources, statics: Statics): LoadedSection {
  const texts = new Map<string, number>();
  const text = (content: string): number => {
    if (!texts.has(content))
      texts.set(content, statics.datum({ kind: 'bytevector', bytes: Buffer.from(content) }).value);
    return texts.get(content)!;
  };
  const rows = places.filter(
    ({ at, procedure }, i) => at !== places[i - 1]?.at || procedure !== places[i - 1].procedure,
  );
  const bytes = new Uint8Array(WORD_BYTES + PLACE.bytes * rows.length);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, PLACE.bytes * rows.length);
  rows.forEach(({ address, at, procedure }, i) => {
    const line = sources.line(at) ?? '';
    const shown = line.length > MAX_SHOWN_CHARACTERS ? `${line.slice(0, MAX_SHOWN_CHARACTERS)}...` : line;
    const row = {
      address,
      line: at.line << FIXNUM.shift,
      column: at.column << FIXNUM.shift,
      file: text(at.file),
      procedure: text(procedure),
      text: text(shown.trim()),
    };
    for (const [field, value] of Object.entries(row))
      view.setUint32(WORD_BYTES + PLACE.bytes * i + PLACE[field as keyof typeof row], value);
  });
  checkRoom(MEMORY_MAP.constants + bytes.length <= statics.constantsStart);
  return { name: '.places', kind: 'data', address: MEMORY_MAP.constants, size: bytes.length, bytes };
}
