import { expect, test } from 'vitest';
import { UserError } from '../../../hdl/errors/user-error.ts';
import { assemble } from '../../../host/assembler/assemble.ts';
import { op } from '../../../host/assembler/mnemonics.ts';
import { label, space, word } from '../../../host/assembler/program.ts';
import { FILE_HEADER, SEGMENT_HEADER } from '../../../host/elf/format.ts';
import { loadElf } from '../../../host/elf/load.ts';
import { writeElf } from '../../../host/elf/write.ts';
import { Random } from '../../emulator/programs/random.ts';

const assembly = assemble([
  { name: '.text', kind: 'text', items: [label('_start'), op.nop()] },
  { name: '.data', kind: 'data', items: [label('λ'), word(42)] },
  { name: '.bss', kind: 'zero', items: [label('heap'), space(1 << 26)] },
]);
const elf = writeElf({ ...assembly, entry: 0x10000, extraSections: { '.flophouse': Uint8Array.of(1, 2, 3) } });

test('the loader reads back what was written', () => {
  const { entry, segments, symbols, sections } = loadElf(elf, 'a.out');
  expect(entry).toBe(0x10000);
  expect(segments).toEqual([
    { address: 0x10000, bytes: Uint8Array.of(0x60, 0, 0, 0), size: 4, writable: false, executable: true },
    { address: 0x11000, bytes: Uint8Array.of(0, 0, 0, 42), size: 4, writable: true, executable: false },
    { address: 0x12000, bytes: Uint8Array.of(), size: 1 << 26, writable: true, executable: false },
  ]);
  expect(symbols).toEqual(assembly.symbols);
  expect(sections.get('.flophouse')).toEqual(Uint8Array.of(1, 2, 3));
});

test.each([
  [{ magic: 0 }, {}, 'not an ELF file'],
  [{ class: 2 }, {}, 'a 64-bit ELF file'],
  [{ byteOrder: 1 }, {}, 'a little-endian ELF file'],
  [{ machine: 8 }, {}, 'an ELF file for MIPS'],
  [{ type: 1 }, {}, 'an object file'],
  [{ entry: 0x11000 }, {}, 'inconsistent ELF file: the entry point 0x00011000'],
  [{ namesSection: 99 }, {}, 'inconsistent ELF file: section 99 is not a string table'],
  [{ segmentCount: 60000 }, {}, 'truncated ELF file: the segment table'],
  [{}, { type: 3 }, 'a dynamically linked executable; link it with -static'],
  [{}, { fileSize: 8 }, 'inconsistent ELF file: the segment at 0x00010000 is larger in the file'],
  [{}, { memorySize: 0x1004 }, 'inconsistent ELF file: the segment at 0x00011000 overlaps'],
])('a header with %o and a segment with %o is refused', (header, segment, message) => {
  const view = new DataView(elf.slice().buffer);
  FILE_HEADER.write(view, 0, header);
  SEGMENT_HEADER.write(view, FILE_HEADER.size, segment);
  expect(() => loadElf(new Uint8Array(view.buffer), 'a.out')).toThrow(`a.out: ${message}`);
});

test('a file cut short anywhere is called truncated', () => {
  for (let length = 4; length < elf.length; length += 47) {
    expect(() => loadElf(elf.subarray(0, length), 'a.out')).toThrow('a.out: truncated ELF file');
  }
});

test('damaged files give only results and clear errors', () => {
  const random = new Random(1);
  const outcomes = new Set<string>();
  for (let i = 0; i < 3000; i++) {
    const damaged = Buffer.from(elf);
    for (let n = random.between(1, 4); n > 0; n--) {
      const offset = random.chance(0.5) ? random.between(4, 144) : elf.length - random.between(4, 480);
      damaged.writeUInt32BE(random.awkwardWord(), offset & random.pick([~0, ~3]));
    }
    try {
      loadElf(damaged, 'a.out');
      outcomes.add('loaded');
    } catch (error) {
      outcomes.add(error instanceof UserError && error.message.startsWith('a.out: ') ? 'refused' : String(error));
    }
  }
  expect([...outcomes].sort()).toEqual(['loaded', 'refused']);
});
