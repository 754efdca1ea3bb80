/** Assembles a compiled program and writes its executable. */
import { MEMORY_MAP, STACK_ADDRESS, TABLE_OFFSETS } from '../../../../hdl/processor/architecture/memory-map.ts';
import { LABEL } from '../../../../hdl/processor/architecture/traps.ts';
import { UserError } from '../../../../hdl/errors/user-error.ts';
import { assemble, type Assembly } from '../../../assembler/assemble.ts';
import { source, type Item } from '../../../assembler/program.ts';
import { writeElf, type LoadedSection } from '../../../elf/write.ts';
import type { Sources } from '../../../source/sources.ts';
import { encodeProgramInfo, PROGRAM_INFO_SECTION } from '../program-info.ts';
import { placementOf } from '../target.ts';
import type { Place } from '../tree/tree.ts';
import type { WholeProgram } from '../whole-program.ts';
import { checkRoomForSegment, heapLayout } from './heap.ts';
import { placeTable } from './places.ts';
import type { ProcedureCode } from './procedure-code.ts';
import { Tables } from './tables.ts';

/** `files` gives the text of the user's files. */
export function link(
  program: WholeProgram,
  sources: Sources,
  files: ReadonlyMap<string, string>,
): { elf: Uint8Array; assembly: Assembly } {
  const { target, layoutSeed, statics } = program;
  checkRoomForSegment(target, statics.largestFrame);
  const { items, starts } = itemsOf(program.text);
  if (4 * items.length > TABLE_OFFSETS.frames)
    throw new UserError("the program's code needs more than the 32 MB that the memory map has for it");
  const assembly = assemble([{ name: '.text', kind: 'text', address: MEMORY_MAP.text, items }]);
  const [text] = assembly.sections;
  const { frames, registers, places, labels, procedures, allocations, evictions } = new Tables(assembly, starts);
  // A nursery breaks the TRO by design, so no store is held to it.
  if (placementOf(target) === 'nursery') labels.forEach((label, i) => (labels[i] = label & ~LABEL.storesValue));

  const table = (name: keyof typeof TABLE_OFFSETS, { buffer }: DataView): LoadedSection => {
    return {
      name: `.${name}`,
      kind: 'data',
      address: MEMORY_MAP.text + TABLE_OFFSETS[name],
      size: text.size,
      bytes: new Uint8Array(buffer),
    };
  };
  const zeros = (name: string, address: number, size: number): LoadedSection => ({
    name,
    kind: 'zero',
    address,
    size,
    bytes: new Uint8Array(),
  });
  const entry = assembly.addressOf(program.start);
  const sections = [
    placeTable(places, sources, statics),
    statics.section(assembly.addressOf, entry),
    text,
    table('frames', frames),
    table('registers', registers),
    zeros('.heap', MEMORY_MAP.heap, heapLayout(target, layoutSeed).areaEnd - MEMORY_MAP.heap),
    zeros('.stack', STACK_ADDRESS, target.stackCache),
  ];
  const info = encodeProgramInfo({
    target,
    layoutSeed,
    labels,
    lines: assembly.lines,
    sources: files,
    procedures,
    allocations,
    evictions,
  });
  const symbols = [...assembly.symbols, ...statics.cells];
  return {
    elf: writeElf({ entry, sections, symbols, extraSections: { [PROGRAM_INFO_SECTION]: info } }),
    assembly,
  };
}

function itemsOf(text: readonly ProcedureCode[]): { items: Item[]; starts: Map<number, ProcedureCode> } {
  const items: Item[] = [];
  const starts = new Map<number, ProcedureCode>();
  let at: Place;
  for (const procedure of text) {
    starts.set(items.length, procedure);
    for (const line of procedure.lines) {
      if (line.kind === 'instruction' && line.at !== at) items.push(source((at = line.at)));
      items.push(line);
    }
  }
  return { items, starts };
}
