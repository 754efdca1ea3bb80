/** The records and constants of 32-bit big-endian ELF, as the System V ABI and `<elf.h>` define them. */

export const MAGIC: readonly number[] = [0x7f, 0x45, 0x4c, 0x46];
export const CLASS = { bits32: 1, bits64: 2 } as const;
export const BYTE_ORDER = { little: 1, big: 2 } as const;
export const VERSION = 1;
export const FILE_TYPE = { relocatable: 1, executable: 2, shared: 3, core: 4 } as const;
export const MACHINE_POWERPC = 20;
export const SEGMENT_TYPE = { load: 1, dynamic: 2, interpreter: 3 } as const;
export const SEGMENT_FLAGS = { execute: 1, write: 2, read: 4 } as const;
export const SECTION_TYPE = { null: 0, contents: 1, symbols: 2, strings: 3, zero: 8 } as const;
export const SECTION_FLAGS = { write: 1, allocate: 2, execute: 4 } as const;
export const SYMBOL_TYPE = { none: 0, object: 1, function: 2 } as const;
/** The section index of a symbol that has no definition. */
export const UNDEFINED_SECTION = 0;
/** The section index of a symbol that lies in no section. */
export const ABSOLUTE_SECTION = 0xfff1;

/** A run of unsigned big-endian fields. */
export interface RecordLayout<Name extends string> {
  readonly size: number;
  read(view: DataView, offset: number): Record<Name, number>;
  /** Fields left out stay as they are. */
  write(view: DataView, offset: number, values: Partial<Record<Name, number>>): void;
}

/** Takes each field's size in bytes, in file order. */
function record<Name extends string>(sizes: Record<Name, 1 | 2 | 4 | 8>): RecordLayout<Name> {
  let size = 0;
  const fields = Object.entries<number>(sizes).map(([name, bytes]) => {
    size += bytes;
    return { name: name as Name, start: size - bytes, end: size };
  });
  return {
    size,
    read(view, offset) {
      const values = {} as Record<Name, number>;
      for (const { name, start, end } of fields) {
        values[name] = 0;
        for (let i = start; i < end; i++) values[name] = values[name] * 256 + view.getUint8(offset + i);
      }
      return values;
    },
    write(view, offset, values) {
      for (const { name, start, end } of fields) {
        const value = values[name];
        if (value === undefined) continue;
        for (let i = start; i < end; i++) view.setUint8(offset + i, value / 256 ** (end - 1 - i));
      }
    },
  };
}

export const FILE_HEADER = record({
  magic: 4,
  class: 1,
  byteOrder: 1,
  identityVersion: 1,
  abi: 1,
  padding: 8,
  type: 2,
  machine: 2,
  version: 4,
  entry: 4,
  segmentsOffset: 4,
  sectionsOffset: 4,
  flags: 4,
  headerSize: 2,
  segmentHeaderSize: 2,
  segmentCount: 2,
  sectionHeaderSize: 2,
  sectionCount: 2,
  namesSection: 2,
});

export const SEGMENT_HEADER = record({
  type: 4,
  offset: 4,
  address: 4,
  physicalAddress: 4,
  fileSize: 4,
  memorySize: 4,
  flags: 4,
  alignment: 4,
});

export const SECTION_HEADER = record({
  name: 4,
  type: 4,
  flags: 4,
  address: 4,
  offset: 4,
  size: 4,
  link: 4,
  info: 4,
  alignment: 4,
  entrySize: 4,
});

export const SYMBOL = record({ name: 4, value: 4, size: 4, info: 1, other: 1, section: 2 });

export type FileHeader = ReturnType<typeof FILE_HEADER.read>;
export type SectionHeader = ReturnType<typeof SECTION_HEADER.read>;

export interface ElfSymbol {
  readonly name: string;
  readonly address: number;
}
