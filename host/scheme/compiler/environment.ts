/** What the library and the runtime are compiled with: their files, and the target as constants and features. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ERRNO } from '../../../emulator/process/errno.ts';
import { OPEN_FLAGS } from '../../../emulator/process/files.ts';
import { REGION_CALL, SYSTEM_CALLS } from '../../../emulator/process/system-calls.ts';
import { OPCODES } from '../../../hdl/processor/architecture/encoding.ts';
import * as frames from '../../../hdl/processor/architecture/frames.ts';
import type { AddedInstruction } from '../../../hdl/processor/architecture/instructions.ts';
import { MEMORY_MAP, STACK_ADDRESS, TABLE_OFFSETS, VECTORS } from '../../../hdl/processor/architecture/memory-map.ts';
import * as objects from '../../../hdl/processor/architecture/objects.ts';
import { REGISTERS } from '../../../hdl/processor/architecture/registers.ts';
import { SPECIAL_REGISTERS } from '../../../hdl/processor/architecture/special-registers.ts';
import type { Source } from '../../source/sources.ts';
import { YOUNGEST_ENTRY } from './codegen/checks/entries.ts';
import { UNGUARDED_BYTES } from './codegen/checks/write-barrier.ts';
import { HANDLER_LINK, PROGRAM_REGISTERS } from './codegen/conventions.ts';
import { SEQUENCES } from './codegen/sequences/index.ts';
import type { Constant, ExpandOptions } from './expander/compilation.ts';
import { heapLayout } from './link/heap.ts';
import { PLACE } from './link/places.ts';
import { ROUTINES, vectorHandlers } from './link/routines.ts';
import { ENTRY_TABLE, GENERATION_WORDS, RUNTIME_WORDS } from './runtime-words.ts';
import { isPrimitive } from './lower/primitives/index.ts';
import { STRATEGIES } from './strategies/index.ts';
import { placementOf, type Target } from './target.ts';

const onTarget = (folder: string): string => fileURLToPath(new URL(`../target/${folder}/`, import.meta.url));

const [LIBRARY, RUNTIME] = ['library', 'runtime'].map(onTarget);

/** The library's tables, which it includes only for a program that uses them. */
export const UNICODE_FOLDER = onTarget('unicode');

/** The library's definitions that are read only for a program that reaches one. */
export const ON_DEMAND_FOLDER = onTarget('on-demand');

/** A macro must be defined before its use at top level. These files come first, and the others by name. */
const FIRST_FILES = ['syntax.scm', 'low-level.scm'];

const SHARED_RUNTIME = ['registers.scm', 'frames.scm', 'handlers.scm', 'moving.scm', 'collector.scm', 'hardwired.scm'];

/** The procedures that the compiler's own code calls. */
const ROOTS = [
  '%boot',
  '%finish',
  '%collect',
  '%unbound',
  '%wrong-count',
  '%not-a-procedure',
  '%apply',
  '%count-call',
  'length',
  'reverse',
];

/** The library leaves out its code for these kinds of data unless these definitions are reached. */
const LITERAL_ROOTS = { real: '%flonum', ratio: '%ratio', shared: '%shared-literals' };

export function environmentOf(
  target: Target,
  foldCase = false,
  layoutSeed = 0,
  added: readonly AddedInstruction[] = [],
): Pick<ExpandOptions, 'library' | 'isPrimitive' | 'constants' | 'features' | 'roots' | 'literalRoots'> {
  return {
    library: [...filesOf(target).map((file) => ({ file })), ...(added.length > 0 ? [machineLibrary(added)] : [])],
    isPrimitive,
    constants: constantsOf(target, layoutSeed),
    features: featuresOf(target),
    roots: rootsOf(target, foldCase),
    literalRoots: LITERAL_ROOTS,
  };
}

function filesOf(target: Target): string[] {
  const { runtime } = STRATEGIES[target.strategy];
  const names = readdirSync(LIBRARY, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.scm'));
  return [
    ...[...new Set([...FIRST_FILES, ...names.sort()])].map((name) => join(LIBRARY, name)),
    ...[...SHARED_RUNTIME, `${target.collector}.scm`, ...runtime].map((name) => join(RUNTIME, name)),
    ...(target.eviction === 'incremental' ? [join(RUNTIME, 'entries.scm')] : []),
  ];
}

function rootsOf(target: Target, foldCase: boolean): string[] {
  const { checks } = STRATEGIES[target.strategy];
  return [
    ...ROOTS,
    ...(target.collector === 'generational' ? ['%start-generations'] : []),
    ...(foldCase ? ['%folding-case'] : []),
    ...Object.values(vectorHandlers(target)).filter((name) => !Object.hasOwn(ROUTINES, name)),
    ...(SEQUENCES[target.strategy].routines ?? []),
    ...(target.overflow === 'software' && checks.includes('overflow') ? ['%overflow'] : []),
    ...(target.tro === 'software' && placementOf(target) === 'frame'
      ? ['%evict-value', '%evict-result', '%newest', ...(target.placement === 'escape' ? ['%evict-all'] : [])]
      : []),
    ...(target.tro === 'software' && target.eviction === 'incremental' ? ['%vacate'] : []),
  ];
}

export const MACHINE_LIBRARY = '(flophouse machine)';

/** A procedure for each instruction that the machine adds. `define-instruction` is in low-level.scm. */
function machineLibrary(added: readonly AddedInstruction[]): Source {
  const forms = added.flatMap(({ name, opcode, operands }) => [
    `(define-instruction (%udi-${opcode} ${operands === 1 ? 'a' : 'a b'}) ${name} ${opcode})`,
    `(define-library ${MACHINE_LIBRARY} (export (rename %udi-${opcode} ${name})))`,
  ]);
  return { file: MACHINE_LIBRARY, text: forms.join('\n') };
}

/** Such as `frame-objects`, `hardware-tro` and `microcode-handlers`. */
function featuresOf(target: Target): string[] {
  const { strategy, overflow, tro, underflow, handlers, collector, eviction } = target;
  const choices = { strategy, objects: placementOf(target), overflow, tro, underflow, handlers, collector, eviction };
  return [
    ...Object.entries(choices).map(([name, value]) => `${value}-${name}`),
    ...(STRATEGIES[strategy].features ?? []),
    ...[1, 8, 28, 69].map((number) => `srfi-${number}`),
  ];
}

function inLowerCase(table: Readonly<Record<string, number>>): Record<string, number> {
  return Object.fromEntries(Object.entries(table).map(([name, value]) => [name.toLowerCase(), value]));
}

/** The architecture's tables under Scheme's spelling of their names: `HEADER.sizeShift` is `HEADER.size-shift`. */
function constantsOf(target: Target, layoutSeed: number): Map<string, Constant> {
  const tables = {
    ...objects,
    ...frames,
    MEMORY_MAP,
    TABLE_OFFSETS,
    VECTORS,
    REGISTERS: { ...REGISTERS, handlerLink: HANDLER_LINK, youngestEntry: YOUNGEST_ENTRY },
    SPECIAL: Object.fromEntries(Object.entries(SPECIAL_REGISTERS).map(([name, { number }]) => [name, number])),
    SYSTEM_CALLS: { ...SYSTEM_CALLS, region: REGION_CALL },
    ERRNO: inLowerCase(ERRNO),
    OPEN_FLAGS: inLowerCase(OPEN_FLAGS),
    RUNTIME_WORDS,
    GENERATION_WORDS,
    ENTRY_TABLE,
    PRIMARY_OPCODE: { shift: 26, guard: OPCODES.guard.bits >>> 26 },
    PLACE,
    HEAP: heapLayout(target, layoutSeed),
    NURSERY: { fixedBytes: target.nursery, unguardedBytes: UNGUARDED_BYTES },
    STRATEGY: SEQUENCES[target.strategy].constants ?? {},
    STACK: { limit: STACK_ADDRESS, base: STACK_ADDRESS + target.stackCache, bytes: target.stackCache },
  };
  const constants = new Map<string, Constant>([['PROGRAM-REGISTERS', PROGRAM_REGISTERS]]);
  for (const [name, table] of Object.entries(tables)) {
    const prefix = name.replaceAll('_', '-');
    if (typeof table === 'number') constants.set(prefix, table);
    for (const [key, value] of typeof table === 'object' ? Object.entries(table) : []) {
      constants.set(`${prefix}.${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`, value);
    }
  }
  return constants;
}
