import type { Segment } from '../../emulator/process/memory.ts';
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { BYTE_ORDER, CLASS, FILE_HEADER, FILE_TYPE, MACHINE_POWERPC, MAGIC, SECTION_HEADER } from './format.ts';
import { SECTION_TYPE, SEGMENT_FLAGS, SEGMENT_HEADER, SEGMENT_TYPE, SYMBOL, SYMBOL_TYPE } from './format.ts';
import { UNDEFINED_SECTION, type ElfSymbol, type FileHeader, type SectionHeader } from './format.ts';
import { ElfReader } from './reader.ts';

export interface ElfSegment extends Segment {
  readonly writable: boolean;
  readonly executable: boolean;
}

/** A static executable. Its byte arrays are views of the file's. */
export interface Executable {
  readonly file: Uint8Array;
  readonly entry: number;
  /** In order of address, with no overlap. */
  readonly segments: readonly ElfSegment[];
  readonly symbols: readonly ElfSymbol[];
  /** The contents of each section that has any, loaded or not, by name. */
  readonly sections: ReadonlyMap<string, Uint8Array>;
}

const OTHER_MACHINES: Readonly<Record<number, string>> = { 2: 'SPARC', 3: 'x86', 8: 'MIPS', 40: 'ARM', 243: 'RISC-V' };
const WANTED = 'Flophouse runs 32-bit big-endian PowerPC';
const LINK_STATICALLY = 'link it with -static -no-pie -nostdlib';

/** Names may overlap in a string table, so without a limit a small file could spell out gigabytes of them. */
const LONGEST_NAME = 256;

/** Whether a file starts as every ELF file does. */
export function isElf(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[i] === byte);
}

/**
 * Reads the contents of `file`. Names are cut at 256 bytes.
 * @throws UserError unless it is a sound, static executable for 32-bit big-endian PowerPC.
 */
export function loadElf(bytes: Uint8Array, file: string): Executable {
  const reader = new ElfReader(bytes, file);
  if (!isElf(bytes)) reader.refuse('not an ELF file');
  const [header] = reader.table('the header', FILE_HEADER, 0, 1, FILE_HEADER.size);
  checkKind(reader, header);
  const segments = readSegments(reader, header);
  const { entry } = header;
  const runnable = segments.some(
    ({ executable, address, size }) => executable && address <= entry && entry < address + size,
  );
  if (!runnable || entry % 4 !== 0) reader.inconsistent(`the entry point 0x${hexWord(entry)} is not an instruction`);

  const { sectionsOffset, sectionCount, sectionHeaderSize } = header;
  const headers = reader.table('the section table', SECTION_HEADER, sectionsOffset, sectionCount, sectionHeaderSize);
  return {
    file: bytes,
    entry,
    segments,
    symbols: readSymbols(reader, headers),
    sections: readSections(reader, headers, header.namesSection),
  };
}

function checkKind(reader: ElfReader, { class: wordSize, byteOrder, machine, type }: FileHeader): void {
  if (wordSize === CLASS.bits64) reader.refuse(`a 64-bit ELF file; ${WANTED}`);
  if (wordSize !== CLASS.bits32) reader.inconsistent(`unknown class ${wordSize}`);
  if (byteOrder === BYTE_ORDER.little) reader.refuse(`a little-endian ELF file; ${WANTED}`);
  if (byteOrder !== BYTE_ORDER.big) reader.inconsistent(`unknown byte order ${byteOrder}`);
  if (machine !== MACHINE_POWERPC) {
    reader.refuse(`an ELF file for ${OTHER_MACHINES[machine] ?? `machine ${machine}`}; ${WANTED}`);
  }
  if (type === FILE_TYPE.relocatable) reader.refuse(`an object file, not an executable; ${LINK_STATICALLY}`);
  if (type === FILE_TYPE.shared) {
    reader.refuse(`a shared library or position-independent executable; ${LINK_STATICALLY}`);
  }
  if (type === FILE_TYPE.core) reader.refuse('a core dump, not an executable');
  if (type !== FILE_TYPE.executable) reader.refuse(`an ELF file of type ${type}, not an executable`);
}

function readSegments(
  reader: ElfReader,
  { segmentsOffset, segmentCount, segmentHeaderSize }: FileHeader,
): ElfSegment[] {
  const headers = reader.table('the segment table', SEGMENT_HEADER, segmentsOffset, segmentCount, segmentHeaderSize);
  if (headers.some(({ type }) => type === SEGMENT_TYPE.dynamic || type === SEGMENT_TYPE.interpreter)) {
    reader.refuse(`a dynamically linked executable; ${LINK_STATICALLY}`);
  }
  const loaded = headers.filter(({ type, memorySize }) => type === SEGMENT_TYPE.load && memorySize > 0);
  if (loaded.length === 0) reader.inconsistent('it has no segment to load');
  let end = 0;
  return loaded
    .sort((a, b) => a.address - b.address)
    .map(({ address, offset, fileSize, memorySize, flags }) => {
      const what = `the segment at 0x${hexWord(address)}`;
      if (fileSize > memorySize) reader.inconsistent(`${what} is larger in the file than in memory`);
      if (address < end) reader.inconsistent(`${what} overlaps the one before`);
      end = address + memorySize;
      if (end > 2 ** 32) reader.inconsistent(`${what} runs past the end of the address space`);
      return {
        address,
        bytes: reader.slice(what, offset, fileSize),
        size: memorySize,
        writable: (flags & SEGMENT_FLAGS.write) !== 0,
        executable: (flags & SEGMENT_FLAGS.execute) !== 0,
      };
    });
}

/** Returns a look-up, by offset, in the string table that is section `index`. */
function stringTable(reader: ElfReader, headers: readonly SectionHeader[], index: number): (offset: number) => string {
  if (headers.at(index)?.type !== SECTION_TYPE.strings) reader.inconsistent(`section ${index} is not a string table`);
  const bytes = reader.slice(`section ${index}`, headers[index].offset, headers[index].size);
  const decoder = new TextDecoder();
  return (offset) => {
    if (offset >= bytes.length) reader.inconsistent(`a name lies outside the string table in section ${index}`);
    const name = bytes.subarray(offset, offset + LONGEST_NAME);
    return decoder.decode(name.includes(0) ? name.subarray(0, name.indexOf(0)) : name);
  };
}

function readSections(reader: ElfReader, headers: readonly SectionHeader[], names: number): Map<string, Uint8Array> {
  const sections = new Map<string, Uint8Array>();
  if (headers.length === 0 || names === UNDEFINED_SECTION) return sections;
  const nameAt = stringTable(reader, headers, names);
  headers.forEach(({ name, type, offset, size }, i) => {
    if (type === SECTION_TYPE.null || type === SECTION_TYPE.zero) return;
    // A program runs as well without what only describes it.
    if (/^\.(debug_|eh_frame)/.test(nameAt(name)) && !reader.has(offset, size)) return;
    sections.set(nameAt(name), reader.slice(`section ${i}`, offset, size));
  });
  return sections;
}

function readSymbols(reader: ElfReader, headers: readonly SectionHeader[]): ElfSymbol[] {
  const table = headers.find(({ type }) => type === SECTION_TYPE.symbols);
  if (table === undefined) return [];
  const nameAt = stringTable(reader, headers, table.link);
  const kinds: number[] = Object.values(SYMBOL_TYPE);
  return reader
    .table('the symbol table', SYMBOL, table.offset, Math.floor(table.size / SYMBOL.size), table.entrySize)
    .filter(({ name, section, info }) => name !== 0 && section !== UNDEFINED_SECTION && kinds.includes(info & 0xf))
    .map(({ name, value }) => ({ name: nameAt(name), address: value }));
}
