import type { Location } from '../source/location.ts';
import type { PlacedSection } from './layout.ts';

/** From `address` up to the next entry's, the code comes from `location`, or from no source. */
export interface LineEntry {
  readonly address: number;
  readonly location: Location | undefined;
}

/** In order of address, with no address twice. */
export type LineTable = readonly LineEntry[];

export function lineTable(sections: readonly PlacedSection[]): LineTable {
  const table: LineEntry[] = [];
  const add = (address: number, location: Location | undefined): void => {
    if (table.at(-1)?.address === address) table.pop();
    if (table.at(-1)?.location !== location) table.push({ address, location });
  };
  const sorted = sections.filter(({ size }) => size > 0).sort((a, b) => a.address - b.address);
  for (const { address, size, items, offsets } of sorted) {
    items.forEach((item, i) => {
      if (item.kind === 'source') add(address + offsets[i], item.location);
    });
    add(address + size, undefined);
  }
  return table;
}

/** The place in the source that the code at `address` comes from. */
export function locate(table: LineTable, address: number): Location | undefined {
  let low = 0;
  let high = table.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (table[middle].address <= address) low = middle + 1;
    else high = middle;
  }
  return table[low - 1]?.location;
}
