/** What the assembler takes: sections of items, built as values rather than parsed from text. */
import type { Spelling } from '../../hdl/processor/architecture/instructions.ts';
import type { Location } from '../source/location.ts';

/** A place in a program, known by identity. Put it among a section's items, once, to define it. */
export interface Label {
  readonly kind: 'label';
  /** Its name in listings and in the ELF symbol table. Names need not be distinct. */
  readonly symbol: string | undefined;
}

/** `ha` is the upper half, adjusted for the sign of the lower half that `addi` or a displacement will add. */
export type Part = 'whole' | 'lo' | 'hi' | 'ha';

/** A label's address plus an addend, or one half of that sum. */
export interface Reference {
  readonly kind: 'reference';
  readonly label: Label;
  readonly addend: number;
  readonly part: Part;
}

/** A register's number, a constant or an address. A branch takes the address of its target, never a distance. */
export type Operand = number | Label | Reference;

export interface Instruction {
  readonly kind: 'instruction';
  readonly spelling: Spelling;
  readonly operands: readonly Operand[];
  /** The listing puts this on a line above it. */
  readonly remark?: string;
}

export type Item =
  | Label
  | Instruction
  | { readonly kind: 'word'; readonly value: Operand }
  | { readonly kind: 'bytes'; readonly bytes: Uint8Array }
  | { readonly kind: 'space'; readonly size: number }
  | { readonly kind: 'align'; readonly boundary: number }
  | { readonly kind: 'comment'; readonly text: string }
  | { readonly kind: 'source'; readonly location: Location | undefined };

/** Text is executable and data is writable. A `zero` section is data that takes no room in a file. */
export type SectionKind = 'text' | 'data' | 'zero';

export interface Section {
  readonly name: string;
  readonly kind: SectionKind;
  /** By default it follows the section before: on the next word if that is of the same kind, else on a new page. */
  readonly address?: number;
  readonly items: readonly Item[];
}

/** A fault in the items given to the assembler, and so in the code that made them. */
export class AssemblyError extends Error {
  override name = 'AssemblyError';
}

export function label(symbol?: string): Label {
  return { kind: 'label', symbol };
}

export function plus(label: Label, addend: number): Reference {
  return { kind: 'reference', label, addend, part: 'whole' };
}

export function lo(label: Label, addend = 0): Reference {
  return { kind: 'reference', label, addend, part: 'lo' };
}

export function hi(label: Label, addend = 0): Reference {
  return { kind: 'reference', label, addend, part: 'hi' };
}

export function ha(label: Label, addend = 0): Reference {
  return { kind: 'reference', label, addend, part: 'ha' };
}

/** A 32-bit datum, signed or unsigned. */
export function word(value: Operand): Item {
  return { kind: 'word', value };
}

export function bytes(content: Uint8Array | readonly number[]): Item {
  return { kind: 'bytes', bytes: content instanceof Uint8Array ? content : Uint8Array.from(content) };
}

/** `size` zero bytes. */
export function space(size: number): Item {
  return { kind: 'space', size };
}

/** Pads to a multiple of `boundary` bytes, a power of two: with `nop` in text, and with zeros elsewhere. */
export function align(boundary: number): Item {
  return { kind: 'align', boundary };
}

/** A remark for the listing. */
export function comment(text: string): Item {
  return { kind: 'comment', text };
}

/** Attributes what follows, up to the next such item or the section's end, to a place in the source or to none. */
export function source(location: Location | undefined): Item {
  return { kind: 'source', location };
}
