/** The assembler's first half: gives every item an address, lengthening the branches that cannot reach. */
import { hexWord } from '../../hdl/processor/architecture/disassemble.ts';
import { BD } from '../../hdl/processor/architecture/fields.ts';
import { PAGE_BYTES } from '../../hdl/processor/architecture/memory-map.ts';
import { farBranchSize, isRelaxable } from './far-branch.ts';
import { AssemblyError, type Instruction, type Item, type Label, type Operand, type Section } from './program.ts';

export interface PlacedSection extends Section {
  readonly address: number;
  readonly size: number;
  /** Where each item starts, from the section's address, and then where the last one ends. */
  readonly offsets: Uint32Array;
}

export interface Layout {
  readonly sections: readonly PlacedSection[];
  readonly labels: ReadonlyMap<Label, number>;
}

/** Where the first section goes unless it says otherwise: the lowest address at which Linux usually maps a program. */
const DEFAULT_ORIGIN = 0x10000;

export function describeLabel({ symbol }: Label): string {
  return symbol === undefined ? 'an unnamed label' : `label \`${symbol}\``;
}

export function roundUp(value: number, boundary: number): number {
  return Math.ceil(value / boundary) * boundary;
}

export function layOut(sections: readonly Section[]): Layout {
  // Branches start short and only ever grow, so this ends.
  const far = sections.map(({ items }) => new Uint8Array(items.length));
  for (;;) {
    const layout = place(sections, far);
    const grew = layout.sections.map((section, i) => lengthenBranches(section, far[i], layout.labels));
    if (!grew.includes(true)) {
      checkOverlaps(layout.sections);
      return layout;
    }
  }
}

function place(sections: readonly Section[], far: readonly Uint8Array[]): Layout {
  const labels = new Map<Label, number>();
  const placed: PlacedSection[] = [];
  sections.forEach((section, s) => {
    const { name, items } = section;
    const address = section.address ?? addressAfter(placed.at(-1), section);
    if (address >>> 0 !== address || address % 4 !== 0) {
      throw new AssemblyError(`${name}: ${address} is not the address of a word`);
    }
    const offsets = new Uint32Array(items.length + 1);
    let size = 0;
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (item.kind === 'label') {
        if (labels.has(item)) throw new AssemblyError(`${name}: ${describeLabel(item)} is defined twice`);
        labels.set(item, address + size);
      }
      size += far[s][i] ? farBranchSize((item as Instruction).operands[0] as number) : sizeOf(item, address + size);
      offsets[i + 1] = size;
    }
    if (address + size >= 2 ** 32) throw new AssemblyError(`${name} runs past the end of the address space`);
    placed.push({ ...section, address, size, offsets });
  });
  return { sections: placed, labels };
}

function addressAfter(previous: PlacedSection | undefined, { kind }: Section): number {
  if (previous === undefined) return DEFAULT_ORIGIN;
  return roundUp(previous.address + previous.size, previous.kind === kind ? 4 : PAGE_BYTES);
}

function sizeOf(item: Item, address: number): number {
  switch (item.kind) {
    case 'instruction':
    case 'word':
      return 4;
    case 'bytes':
      return item.bytes.length;
    case 'space':
      if (item.size >>> 0 !== item.size) throw new AssemblyError(`cannot reserve ${item.size} bytes`);
      return item.size;
    case 'align':
      if (item.boundary < 1 || !Number.isInteger(Math.log2(item.boundary))) {
        throw new AssemblyError(`cannot align to ${item.boundary}, which is not a power of two`);
      }
      return roundUp(address, item.boundary) - address;
    default:
      return 0;
  }
}

/** An operand's value before any half is taken, or nothing if its label is undefined. */
export function wholeValue(operand: Operand, labels: ReadonlyMap<Label, number>): number | undefined {
  if (typeof operand === 'number') return operand;
  if (operand.kind === 'label') return labels.get(operand);
  const address = labels.get(operand.label);
  return address === undefined ? undefined : address + operand.addend;
}

function lengthenBranches(section: PlacedSection, far: Uint8Array, labels: ReadonlyMap<Label, number>): boolean {
  const { items, address, offsets } = section;
  let grew = false;
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (item.kind !== 'instruction' || far[i] || !isRelaxable(item) || item.operands.length !== 3) continue;
    const target = wholeValue(item.operands[2], labels);
    if (target === undefined) continue;
    const distance = target - (address + offsets[i]);
    if (distance < BD.min || distance > BD.max) {
      far[i] = 1;
      grew = true;
    }
  }
  return grew;
}

function checkOverlaps(sections: readonly PlacedSection[]): void {
  const sorted = sections.filter(({ size }) => size > 0).sort((a, b) => a.address - b.address);
  sorted.slice(1).forEach(({ name, address }, i) => {
    const below = sorted[i];
    if (below.address + below.size > address) {
      throw new AssemblyError(`${below.name} runs into ${name}, which starts at 0x${hexWord(address)}`);
    }
  });
}
