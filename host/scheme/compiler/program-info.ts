/** What an executable made from Scheme tells the tools that run it. It lies in a section that is never loaded. */
import * as v from 'valibot';
import { ACTIVITIES, LABEL } from '../../../hdl/processor/architecture/traps.ts';
import { UserError } from '../../../hdl/errors/user-error.ts';
import type { LineTable } from '../../assembler/line-table.ts';
import { parseStored } from '../../source/stored.ts';
import { completeTarget, TARGET_CHOICES, type Target } from './target.ts';

export const PROGRAM_INFO_SECTION = '.flophouse';

const VERSION = 1;

/** Why a trap, or a call of a software handler, moves objects to the heap. */
export const EVICTION_REASONS = ['store', 'return', 'tail call', 'capture', 'overflow'] as const;

export type EvictionReason = (typeof EVICTION_REASONS)[number];

export interface ProgramInfo {
  readonly target: Target;
  readonly layoutSeed: number;
  /** One `LABEL` byte for each instruction from `MEMORY_MAP.text` on. */
  readonly labels: Uint8Array;
  /** The user's source line behind each address. Library code has none, unless it is inlined in the user's. */
  readonly lines: LineTable;
  /** The text of the user's files, by the names in `lines`. */
  readonly sources: ReadonlyMap<string, string>;
  /** In order of address. Each runs up to the next. */
  readonly procedures: readonly { readonly name: string; readonly address: number; readonly library: boolean }[];
  /** Once the instruction at `address` has retired, `register` points at a new object, whose header is in place. */
  readonly allocations: readonly { readonly address: number; readonly register: number }[];
  /** The instructions that may trap to move objects, or call a software handler that does. */
  readonly evictions: readonly { readonly address: number; readonly reason: EvictionReason }[];
}

export function encodeProgramInfo(info: ProgramInfo): Uint8Array {
  const files = [...info.sources.keys()];
  const stored = {
    version: VERSION,
    ...info,
    layoutSeed: info.layoutSeed || undefined,
    labels: Buffer.from(info.labels).toString('base64'),
    lines: info.lines.map(({ address, location: at }) =>
      at && files.includes(at.file) ? [address, files.indexOf(at.file), at.line, at.column] : [address],
    ),
    sources: [...info.sources],
  };
  return Buffer.from(JSON.stringify(stored));
}

const natural = v.pipe(v.number(), v.integer(), v.minValue(0));
const address = v.pipe(natural, v.maxValue(2 ** 32 - 1));
const choices = Object.entries(TARGET_CHOICES).map(([name, values]) => [name, v.picklist(values)] as const);

const Stored = v.object({
  target: v.object({
    ...Object.fromEntries(choices),
    stackCache: natural,
    heap: natural,
    // The first releases had none of these choices.
    heapLimit: v.optional(v.picklist(TARGET_CHOICES.heapLimit)),
    eviction: v.optional(v.picklist(TARGET_CHOICES.eviction)),
    collector: v.optional(v.picklist(TARGET_CHOICES.collector)),
    nursery: v.optional(natural),
    placement: v.optional(v.picklist(TARGET_CHOICES.placement)),
  }),
  layoutSeed: v.optional(natural, 0),
  labels: v.pipe(
    v.string(),
    v.transform((text) => [text, Buffer.from(text, 'base64')] as const),
    v.check(([text, bytes]) => bytes.toString('base64') === text && bytes.every(isLabel), 'not instruction labels'),
    v.transform(([, bytes]) => new Uint8Array(bytes)),
  ),
  lines: v.pipe(
    v.array(v.union([v.strictTuple([address]), v.strictTuple([address, natural, natural, natural])])),
    v.check((lines) => lines.every((line, i) => i === 0 || lines[i - 1][0] <= line[0]), 'out of order'),
  ),
  sources: v.array(v.strictTuple([v.string(), v.string()])),
  procedures: v.array(v.object({ name: v.string(), address, library: v.boolean() })),
  allocations: v.array(v.object({ address, register: v.pipe(natural, v.maxValue(31)) })),
  evictions: v.array(v.object({ address, reason: v.picklist(EVICTION_REASONS) })),
});

function isLabel(byte: number): boolean {
  const activity = byte & LABEL.activityMask;
  return activity < ACTIVITIES.length || activity === LABEL.inherited;
}

/** Reads the section of the executable `file`. Damage, or a later version, is a `UserError`. */
export function decodeProgramInfo(bytes: Uint8Array, file: string): ProgramInfo {
  const refuse = (fault: string): never => {
    throw new UserError(`${file}: its ${PROGRAM_INFO_SECTION} section ${fault}; build the program again`);
  };
  const stored = parseStored(Buffer.from(bytes).toString(), VERSION, Stored, refuse);
  const lines = stored.lines.map((entry) => {
    if (entry.length === 1) return { address: entry[0], location: undefined };
    const [address, index, line, column] = entry;
    const [file] = stored.sources[index] ?? refuse('is damaged (lines: no such file)');
    return { address, location: { file, line, column } };
  });
  let target: Target;
  try {
    target = completeTarget(stored.target);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return refuse(`is damaged (target: ${error.message})`);
  }
  return { ...stored, target, lines, sources: new Map(stored.sources) };
}
