import { PAGE_BYTES } from '../../hdl/processor/architecture/memory-map.ts';
import { roundUp } from '../assembler/layout.ts';
import type { SectionKind } from '../assembler/program.ts';
import { ABSOLUTE_SECTION, BYTE_ORDER, CLASS, FILE_HEADER, FILE_TYPE, MACHINE_POWERPC, MAGIC } from './format.ts';
import { SECTION_FLAGS, SECTION_HEADER, SECTION_TYPE, SEGMENT_FLAGS, SEGMENT_HEADER, SEGMENT_TYPE } from './format.ts';
import { SYMBOL, VERSION, type ElfSymbol, type SectionHeader } from './format.ts';

export interface LoadedSection {
  readonly name: string;
  readonly kind: SectionKind;
  readonly address: number;
  readonly size: number;
  readonly bytes: Uint8Array;
}

/** What goes into an executable. An `Assembly` has the sections and symbols. */
export interface ElfContents {
  readonly entry: number;
  readonly sections: readonly LoadedSection[];
  readonly symbols?: readonly ElfSymbol[];
  /** Sections that stay in the file and are never loaded, by name. */
  readonly extraSections?: Readonly<Record<string, Uint8Array>>;
}

interface SegmentPlan {
  readonly address: number;
  readonly sections: LoadedSection[];
  fileSize: number;
  memorySize: number;
  flags: number;
}

/** A static executable for 32-bit PowerPC Linux. The file needs its execute bit before qemu-ppc will run it. */
export function writeElf({ entry, sections, symbols = [], extraSections = {} }: ElfContents): Uint8Array {
  const loaded = sections.filter(({ size }) => size > 0).sort((a, b) => a.address - b.address);
  const segments = planSegments(loaded);
  const names = new StringTable();
  const headers: Partial<SectionHeader>[] = [{}];
  const pieces: { offset: number; bytes: Uint8Array }[] = [];
  let end = FILE_HEADER.size + segments.length * SEGMENT_HEADER.size;

  const segmentOffsets = segments.map((segment) => {
    // The kernel maps pages of the file, so an offset must equal its address modulo the page size.
    const start = roundUp(end, PAGE_BYTES) + (segment.address % PAGE_BYTES);
    for (const { name, kind, address, size, bytes } of segment.sections) {
      const offset = start + Math.min(address - segment.address, segment.fileSize);
      const type = kind === 'zero' ? SECTION_TYPE.zero : SECTION_TYPE.contents;
      const flags = SECTION_FLAGS.allocate | (kind === 'text' ? SECTION_FLAGS.execute : SECTION_FLAGS.write);
      headers.push({ name: names.add(name), type, flags, address, offset, size, alignment: 4 });
      pieces.push({ offset, bytes });
    }
    end = start + segment.fileSize;
    return start;
  });

  const append = (name: number, bytes: Uint8Array, header: Partial<SectionHeader>): void => {
    const offset = roundUp(end, 4);
    headers.push({ name, offset, size: bytes.length, alignment: 1, ...header });
    pieces.push({ offset, bytes });
    end = offset + bytes.length;
  };
  for (const [name, bytes] of Object.entries(extraSections)) {
    append(names.add(name), bytes, { type: SECTION_TYPE.contents });
  }
  const symbolNames = new StringTable();
  append(names.add('.symtab'), symbolTable(symbols, loaded, symbolNames), {
    type: SECTION_TYPE.symbols,
    link: headers.length + 1,
    // One past the last local symbol. All are local, so their names may repeat.
    info: symbols.length + 1,
    alignment: 4,
    entrySize: SYMBOL.size,
  });
  append(names.add('.strtab'), symbolNames.bytes(), { type: SECTION_TYPE.strings });
  append(names.add('.shstrtab'), names.bytes(), { type: SECTION_TYPE.strings });

  const sectionsOffset = roundUp(end, 4);
  const file = new Uint8Array(sectionsOffset + headers.length * SECTION_HEADER.size);
  const view = new DataView(file.buffer);
  writeFileHeader(file, entry, segments.length, sectionsOffset, headers.length);
  segments.forEach(({ address, fileSize, memorySize, flags }, i) => {
    SEGMENT_HEADER.write(view, FILE_HEADER.size + i * SEGMENT_HEADER.size, {
      type: SEGMENT_TYPE.load,
      offset: segmentOffsets[i],
      address,
      physicalAddress: address,
      fileSize,
      memorySize,
      flags,
      alignment: PAGE_BYTES,
    });
  });
  for (const { offset, bytes } of pieces) file.set(bytes, offset);
  headers.forEach((header, i) => SECTION_HEADER.write(view, sectionsOffset + i * SECTION_HEADER.size, header));
  return file;
}

/** A copy of a sound executable, with sections that are never loaded. Each takes the place of any that has its name. */
export function withSections(elf: Uint8Array, added: Readonly<Record<string, ArrayLike<number>>>): Uint8Array {
  const view = new DataView(elf.buffer, elf.byteOffset, elf.length);
  const { sectionsOffset, sectionCount, namesSection } = FILE_HEADER.read(view, 0);
  const headers: Partial<SectionHeader>[] = Array.from({ length: sectionCount }, (_, i) =>
    SECTION_HEADER.read(view, sectionsOffset + i * SECTION_HEADER.size),
  );
  const { offset = 0, size = 0 } = headers[namesSection];
  let names = Buffer.from(elf.subarray(offset, offset + size));
  const pieces = [elf];
  let end = elf.length;
  const append = (contents: ArrayLike<number>): Partial<SectionHeader> => {
    const start = roundUp(end, 4);
    pieces.push(new Uint8Array(start - end), Uint8Array.from(contents));
    end = start + contents.length;
    return { offset: start, size: contents.length };
  };
  for (const [name, contents] of Object.entries(added)) {
    const old = headers.find((header) => names.indexOf(`${name}\0`, header.name) === header.name);
    if (!old) {
      headers.push({ name: names.length, type: SECTION_TYPE.contents, alignment: 1 });
      names = Buffer.concat([names, Buffer.from(`${name}\0`)]);
    }
    Object.assign(old ?? headers.at(-1)!, append(contents));
  }
  Object.assign(headers[namesSection], append(names));
  const table = append(new Uint8Array(headers.length * SECTION_HEADER.size)).offset!;

  const file = new Uint8Array(Buffer.concat(pieces));
  const written = new DataView(file.buffer);
  headers.forEach((header, i) => SECTION_HEADER.write(written, table + i * SECTION_HEADER.size, header));
  FILE_HEADER.write(written, 0, { sectionsOffset: table, sectionCount: headers.length });
  return file;
}

function writeFileHeader(
  file: Uint8Array,
  entry: number,
  segmentCount: number,
  sectionsOffset: number,
  sectionCount: number,
): void {
  file.set(MAGIC);
  FILE_HEADER.write(new DataView(file.buffer), 0, {
    class: CLASS.bits32,
    byteOrder: BYTE_ORDER.big,
    identityVersion: VERSION,
    type: FILE_TYPE.executable,
    machine: MACHINE_POWERPC,
    version: VERSION,
    entry,
    segmentsOffset: FILE_HEADER.size,
    sectionsOffset,
    headerSize: FILE_HEADER.size,
    segmentHeaderSize: SEGMENT_HEADER.size,
    segmentCount,
    sectionHeaderSize: SECTION_HEADER.size,
    sectionCount,
    namesSection: sectionCount - 1,
  });
}

/** Sections that share a page share a segment, since mapping one would otherwise replace the other's part of it. */
function planSegments(sections: readonly LoadedSection[]): SegmentPlan[] {
  const segments: SegmentPlan[] = [];
  for (const section of sections) {
    let segment = segments.at(-1);
    if (segment === undefined || section.address >= roundUp(segment.address + segment.memorySize, PAGE_BYTES)) {
      segment = { address: section.address, sections: [], fileSize: 0, memorySize: 0, flags: SEGMENT_FLAGS.read };
      segments.push(segment);
    }
    segment.sections.push(section);
    segment.memorySize = section.address + section.size - segment.address;
    if (section.kind !== 'zero') segment.fileSize = segment.memorySize;
    segment.flags |= section.kind === 'text' ? SEGMENT_FLAGS.execute : SEGMENT_FLAGS.write;
  }
  return segments;
}

function symbolTable(
  symbols: readonly ElfSymbol[],
  sections: readonly LoadedSection[],
  names: StringTable,
): Uint8Array {
  const table = new Uint8Array((symbols.length + 1) * SYMBOL.size);
  const view = new DataView(table.buffer);
  symbols.forEach(({ name, address: value }, i) => {
    const index = sections.findLastIndex(({ address, size }) => address <= value && value <= address + size);
    const section = index < 0 ? ABSOLUTE_SECTION : index + 1;
    SYMBOL.write(view, (i + 1) * SYMBOL.size, { name: names.add(name), value, section });
  });
  return table;
}

class StringTable {
  #text = '\0';
  #size = 1;

  /** Returns the string's offset. */
  add(text: string): number {
    const offset = this.#size;
    this.#text += `${text}\0`;
    this.#size += Buffer.byteLength(text) + 1;
    return offset;
  }

  bytes(): Uint8Array {
    return new TextEncoder().encode(this.#text);
  }
}
