/** Small executables whose every instruction a test can count. */
import { MEMORY_MAP, STACK_ADDRESS } from '../../../hdl/processor/architecture/memory-map.ts';
import { ACTIVITIES } from '../../../hdl/processor/architecture/traps.ts';
import { CapturedStreams } from '../../../emulator/process/streams.ts';
import { assemble } from '../../../host/assembler/assemble.ts';
import { loadAddress, loadConstant, op } from '../../../host/assembler/mnemonics.ts';
import { bytes, label, space, type Item, type Label } from '../../../host/assembler/program.ts';
import { writeElf } from '../../../host/elf/write.ts';
import { run, type RunOptions } from '../../../host/index.ts';
import {
  encodeProgramInfo,
  PROGRAM_INFO_SECTION,
  type ProgramInfo,
} from '../../../host/scheme/compiler/program-info.ts';
import { completeTarget, type TargetOptions } from '../../../host/scheme/compiler/target.ts';

export const ORIGIN = 0x10000;

export function executable(text: readonly Item[], data: readonly Item[] = []): Uint8Array {
  const assembly = assemble([
    { name: '.text', kind: 'text', address: ORIGIN, items: [label('start'), ...text] },
    { name: '.data', kind: 'data', items: data },
  ]);
  return writeElf({ ...assembly, entry: ORIGIN });
}

/** Three instructions. */
export const exit = (status: number) => [op.li(3, status), op.li(0, 1), op.sc()];

/** Two instructions, then two for each turn. */
export function spin(turns: number): Item[] {
  const top = label();
  return [op.lis(9, turns >>> 16), op.ori(9, 9, turns & 0xffff), top, op['addic.'](9, 9, -1), op.bne(top)];
}

const transfer = (call: number, descriptor: number, buffer: Label, length: Item) => [
  ...[length, op.li(0, call), op.li(3, descriptor)],
  ...[...loadAddress(4, buffer), op.sc()],
];

/** Prints, then does `rest`. */
export function printer(text: string, rest: readonly Item[] = exit(0), descriptor = 1): Uint8Array {
  const message = label();
  const content = Buffer.from(text);
  return executable(
    [...transfer(4, descriptor, message, op.li(5, content.length)), ...rest],
    [message, bytes(content)],
  );
}

/** Copies one `read` of up to 64 bytes to standard output: from the file `path`, or from standard input. */
export function copier(path?: string): Uint8Array {
  const [name, buffer] = [label(), label()];
  const reopen = [op.li(0, 6), op.li(3, 0), op.sc(), op.li(0, 5), ...loadAddress(3, name), op.li(4, 0), op.sc()];
  const copy = [...transfer(3, 0, buffer, op.li(5, 64)), ...transfer(4, 1, buffer, op.mr(5, 3))];
  const data = [buffer, space(64), name, bytes(Buffer.from(`${path}\0`))];
  return executable([...(path ? reopen : []), ...copy, ...exit(0)], data);
}

export interface Annotations {
  readonly target?: TargetOptions;
  readonly labels?: readonly (readonly [Label, number])[];
  readonly allocations?: readonly (readonly [Label, number])[];
  readonly evictions?: readonly (readonly [Label, ProgramInfo['evictions'][number]['reason']])[];
  readonly sources?: Readonly<Record<string, string>>;
}

/** Laid out as the compiler would have it, with r1 at the top of a 512-byte stack cache and an empty heap. */
export function annotated(items: readonly Item[], notes: Annotations = {}): Uint8Array {
  const target = completeTarget({ stackCache: 512, heap: 4096, ...notes.target });
  const begin = label();
  const registers = [
    ...loadConstant(1, STACK_ADDRESS + 512),
    ...[begin, op.lis(31, MEMORY_MAP.heap >>> 16), op.addi(30, 31, 2048)],
  ];
  const assembly = assemble([
    { name: '.text', kind: 'text', address: MEMORY_MAP.text, items: [...registers, ...items] },
    { name: '.heap', kind: 'zero', address: MEMORY_MAP.heap, items: [space(4096)] },
  ]);
  const { addressOf, sections, lines } = assembly;
  const labels = new Uint8Array(sections[0].size / 4);
  const collection = ACTIVITIES.indexOf('collection');
  for (const [at, byte] of [[begin, collection] as const, ...(notes.labels ?? [])]) {
    labels[(addressOf(at) - MEMORY_MAP.text) / 4] = byte;
  }
  const info = encodeProgramInfo({
    ...{ target, labels, lines, sources: new Map(Object.entries(notes.sources ?? {})) },
    procedures: [{ name: 'main', address: MEMORY_MAP.text, library: false }],
    allocations: (notes.allocations ?? []).map(([at, register]) => ({ address: addressOf(at), register })),
    evictions: (notes.evictions ?? []).map(([at, reason]) => ({ address: addressOf(at), reason })),
  });
  return writeElf({ ...assembly, entry: MEMORY_MAP.text, extraSections: { [PROGRAM_INFO_SECTION]: info } });
}

export async function runCaptured(elf: Uint8Array, options: RunOptions = {}, input = '') {
  const streams = new CapturedStreams(input);
  const result = await run({ file: 'a.out', bytes: elf }, { engine: 'isa', streams, ...options });
  return { ...result, stdout: streams.stdout.toString() };
}
