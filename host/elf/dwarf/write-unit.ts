/** Writes `.debug_info` and `.debug_abbrev` for one unit of procedures and untyped words, as DWARF 4 has them (§7.5). */
import type { ElfSymbol } from '../format.ts';
import { half, measured, text, unsigned, word, type Bytes } from './bytes.ts';
import { FORM, OPERATION } from './codes.ts';

export interface Subprogram extends ElfSymbol {
  readonly bytes: number;
  /** Instructions that are each to have a block of their own. */
  readonly blocks: readonly number[];
}

export interface Unit {
  readonly file: string;
  /** Where relative names of files start. Without it, a debugger looks in its own working directory. */
  readonly folder?: string;
  /** In order of address. There is at least one. */
  readonly procedures: readonly Subprogram[];
  readonly variables: readonly ElfSymbol[];
}

const name = [0x03, FORM.string];
const low = [0x11, FORM.address];
const length = [0x12, FORM.data4];
const external = [0x3f, FORM.flagPresent];
const [lines, folder] = [
  [0x10, FORM.sectionOffset],
  [0x1b, FORM.string],
];
const [size, encoding] = [0x0b, 0x3e].map((attribute) => [attribute, FORM.data1]);
const [type, location] = [
  [0x49, FORM.reference4],
  [0x02, FORM.expression],
];

/** Each kind of entry: its tag, whether it has children, and its attributes with their forms. */
const KINDS = {
  unit: [0x11, 1, name, low, length, lines],
  unitInFolder: [0x11, 1, name, low, length, lines, folder],
  baseType: [0x24, 0, name, size, encoding],
  variable: [0x34, 0, name, external, type, location],
  procedure: [0x2e, 1, name, external, low, length],
  block: [0x0b, 1, low, length],
  label: [0x0a, 0, name, low],
} as const;

const END: Bytes = [0];
const SIGNED = 0x05;
const UNIT_HEADER_BYTES = 11;

function entry(kind: keyof typeof KINDS, ...values: Bytes[]): Bytes {
  return [Object.keys(KINDS).indexOf(kind) + 1, ...values.flat()];
}

export function writeUnit({ file, folder, procedures, variables }: Unit): Record<string, Bytes> {
  const [{ address: start }, last] = [procedures[0], procedures.at(-1)!];
  const attributes = [text(file), word(start), word(last.address + last.bytes - start), word(0)];
  const unit = folder === undefined ? entry('unit', ...attributes) : entry('unitInFolder', ...attributes, text(folder));
  const typeOffset = word(UNIT_HEADER_BYTES + unit.length);
  const [version, abbreviationsOffset, addressBytes] = [half(4), word(0), [4]];
  const info = measured([
    ...[version, abbreviationsOffset, addressBytes, unit],
    entry('baseType', text('word'), [4, SIGNED]),
    ...variables.map(({ name, address }) =>
      entry('variable', text(name), typeOffset, [5, OPERATION.address], word(address)),
    ),
    ...procedures.flatMap(({ name, address, bytes, blocks }) => [
      entry('procedure', text(name), word(address), word(bytes)),
      // gdb drops a block that declares nothing.
      ...blocks.flatMap((at) => [entry('block', word(at), word(4)), entry('label', text('copy'), word(at)), END]),
      END,
    ]),
    END,
  ]);
  const abbreviations = Object.values(KINDS).flatMap((kind, i) => [...unsigned(i + 1), ...kind.flat(), 0, 0]);
  return { '.debug_info': info, '.debug_abbrev': [...abbreviations, ...END] };
}
