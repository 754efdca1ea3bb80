/** The assembler: lays sections out, then turns their items into bytes. */
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { encode, invalidForm, OPCODES } from '../../hdl/processor/architecture/encoding.ts';
import { AA, type Field } from '../../hdl/processor/architecture/fields.ts';
import { formatLocation } from '../source/location.ts';
import { farBranch } from './far-branch.ts';
import { describeLabel, layOut, roundUp, wholeValue, type PlacedSection } from './layout.ts';
import { lineTable, locate, type LineTable } from './line-table.ts';
import { AssemblyError, type Instruction, type Item, type Label, type Operand, type Section } from './program.ts';

export interface AssembledSection extends PlacedSection {
  /** Empty for a `zero` section. */
  readonly bytes: Uint8Array;
}

export interface Assembly {
  readonly sections: readonly AssembledSection[];
  /** The labels that have names, in the order of their definitions. */
  readonly symbols: readonly { readonly name: string; readonly address: number }[];
  readonly lines: LineTable;
  addressOf(label: Label): number;
}

type Labels = ReadonlyMap<Label, number>;

const NOP = encode('ori', [0, 0, 0]);

/** @throws AssemblyError for an undefined or duplicate label, a bad operand, or sections that overlap. */
export function assemble(program: readonly Section[]): Assembly {
  const { sections, labels } = layOut(program);
  const lines = lineTable(sections);
  const symbols = [];
  for (const [{ symbol }, address] of labels) if (symbol !== undefined) symbols.push({ name: symbol, address });
  return {
    sections: sections.map((section) => ({ ...section, bytes: emitSection(section, labels, lines) })),
    symbols,
    lines,
    addressOf: (label) => resolve(label, labels),
  };
}

function emitSection(section: PlacedSection, labels: Labels, lines: LineTable): Uint8Array {
  const bytes = new Uint8Array(section.kind === 'zero' ? 0 : section.size);
  const view = new DataView(bytes.buffer);
  for (let i = 0; i < section.items.length; i++) {
    try {
      emitItem(section, i, view, labels);
    } catch (error) {
      if (!(error instanceof AssemblyError || error instanceof RangeError)) throw error;
      throw new AssemblyError(`${describePlace(section, i, lines)}: ${error.message}`);
    }
  }
  return bytes;
}

function describePlace({ name, address, items, offsets }: PlacedSection, index: number, lines: LineTable): string {
  const named = items.findLast((item, i): item is Label => i < index && item.kind === 'label' && !!item.symbol);
  const location = locate(lines, address + offsets[index]);
  return [
    `${name} at 0x${hexWord(address + offsets[index])}`,
    ...(named ? [`after \`${named.symbol}\``] : []),
    ...(location ? [`from ${formatLocation(location)}`] : []),
  ].join(', ');
}

function hasContent({ kind }: Item): boolean {
  return kind === 'instruction' || kind === 'word' || kind === 'bytes';
}

function emitItem(section: PlacedSection, index: number, view: DataView, labels: Labels): void {
  const item = section.items[index];
  const start = section.offsets[index];
  const end = section.offsets[index + 1];
  if (section.kind === 'zero' && hasContent(item)) throw new AssemblyError('a zero-filled section has no contents');
  if (item.kind === 'instruction') {
    if (start % 4 !== 0) throw new AssemblyError(`${item.spelling} is not on a word boundary`);
    const operands = operandValues(item, section.address + start, labels);
    if (end - start === 4) {
      view.setUint32(start, validWord(item, operands));
    } else {
      const words = farBranch(item.spelling === 'bcl', operands[0], operands[1], operands[2]);
      words.forEach((word, i) => view.setUint32(start + 4 * i, word));
    }
  } else if (item.kind === 'word') {
    const value = resolve(item.value, labels);
    if (value >>> 0 !== value && (value | 0) !== value) throw new AssemblyError(`${value} does not fit in a word`);
    view.setUint32(start, value);
  } else if (item.kind === 'bytes') {
    new Uint8Array(view.buffer).set(item.bytes, start);
  } else if (item.kind === 'align' && section.kind === 'text') {
    for (let offset = roundUp(start, 4); offset < end; offset += 4) view.setUint32(offset, NOP);
  }
}

function validWord({ spelling }: Instruction, operands: readonly number[]): number {
  const word = encode(spelling, operands);
  const fault = invalidForm(OPCODES[spelling].row, word);
  if (fault !== undefined) throw new AssemblyError(`${spelling}: ${fault}`);
  return word;
}

function operandValues({ spelling, operands }: Instruction, address: number, labels: Labels): number[] {
  const { row, bits } = OPCODES[spelling];
  return operands.map((operand, i) => {
    const field: Field | undefined = row.operands[i];
    const value = resolve(operand, labels);
    if (field?.kind === 'target') return bits & row.variantMask & AA ? value : value - address;
    const isHalf = typeof operand !== 'number' && operand.kind === 'reference' && operand.part !== 'whole';
    return isHalf && field?.min < 0 ? (value << 16) >> 16 : value;
  });
}

/** An operand's value. A half comes out unsigned. */
function resolve(operand: Operand, labels: Labels): number {
  if (typeof operand === 'number') return operand;
  const value = wholeValue(operand, labels);
  if (value === undefined) {
    throw new AssemblyError(`${describeLabel(operand.kind === 'label' ? operand : operand.label)} is not defined`);
  }
  if (operand.kind === 'label' || operand.part === 'whole') return value;
  if (operand.part === 'lo') return value & 0xffff;
  return (operand.part === 'ha' ? value + 0x8000 : value) >>> 16;
}
