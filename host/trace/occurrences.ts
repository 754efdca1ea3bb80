/** Turns what a trigger waits for into a condition on the board's signals. */
import { resolve } from 'node:path';
import type { BenchCondition } from '../../emulator/simulator/index.ts';
import { decode } from '../../hdl/processor/architecture/decoding.ts';
import { AA } from '../../hdl/processor/architecture/fields.ts';
import { ACTIVITIES } from '../../hdl/processor/architecture/traps.ts';
import { UserError } from '../../hdl/errors/user-error.ts';
import { SIGNALS } from '../../hdl/processor/system/signals.ts';
import { didYouMean } from '../options/text.ts';
import { quoted } from '../source/source-error.ts';
import type { AddressRange, CodeMap } from '../program/code-map.ts';
import { suggestions, type Signals } from './signal-names.ts';
import { EVENTS, type EventName, type Occurrence } from '../options/triggers.ts';

export interface Detector {
  readonly condition: BenchCondition;
  /** It sees an instruction in the memory stage, a cycle before the counters and the trap log do. */
  readonly early?: boolean;
  /** The condition may hold for several cycles together, which count as one occurrence. */
  readonly lasts?: boolean;
  /** What is counted, as in "3 evictions". */
  readonly noun: readonly [one: string, many: string];
}

function entryTo(event: EventName): BenchCondition {
  return { all: [SIGNALS.enters, { path: SIGNALS.activity, from: ACTIVITIES.indexOf(event) }] };
}

export const ANY_EVENT: BenchCondition = { any: EVENTS.map(entryTo) };

export function detectorFor(occurrence: Occurrence, code: CodeMap, signals: Signals): Detector {
  switch (occurrence.kind) {
    case 'event':
      return { condition: entryTo(occurrence.event), noun: [occurrence.event, `${occurrence.event}s`] };
    case 'procedure':
      return procedureDetector(occurrence.name, code);
    case 'line':
      return lineDetector(occurrence.file, occurrence.line, code);
    case 'signal':
      return signalDetector(occurrence.path, occurrence.value, signals);
  }
}

function refuse(reason: string): never {
  throw new UserError(`--trigger: ${reason}`);
}

/** While an instruction is in the memory stage, the write-back stage still has the address of the one before it. */
const [thisPc, previousPc] = [SIGNALS.stages.memory.pc, SIGNALS.stages.writeBack.pc];

const within = (path: string, ranges: readonly AddressRange[]): BenchCondition => ({
  any: ranges.map(({ from, to }) => ({ path, from, to })),
});

/** A direct call skips the code at the procedure's start that counts arguments, and any other call runs on from there. */
function procedureDetector(name: string, code: CodeMap): Detector {
  const named = code.procedures.filter((procedure) => procedure.name === name);
  if (named.length === 0) {
    const hint = didYouMean(
      name,
      code.procedures.map((procedure) => procedure.name),
    );
    refuse(`the compiled program has no procedure ${quoted(name)}${hint || '; if it was inlined, give a line=LINE'}`);
  }
  const targets = callTargets(code);
  const calls = named.flatMap(({ from, to }): BenchCondition[] => {
    const direct = targets.filter((target) => from < target && target <= to);
    const checked = { path: previousPc, from, to: Math.min(...direct, to) - 1 };
    return [
      { path: thisPc, from },
      ...direct.map((target) => ({ all: [{ path: thisPc, from: target }, { not: checked }] })),
    ];
  });
  const condition = { all: [SIGNALS.memoryStage.retires, { any: calls }] };
  return { condition, early: true, noun: [`call of ${quoted(name)}`, `calls of ${quoted(name)}`] };
}

/** Where branches lead that link, or that leave their procedure. */
function callTargets(code: CodeMap): number[] {
  const targets = new Set<number>();
  for (const { from, to } of code.procedures) {
    for (let address = from; address < to; address += 4) {
      const word = code.wordAt(address) ?? 0;
      const decoded = decode(word);
      if (decoded?.row.mnemonic !== 'b') continue;
      const target = ((word & AA ? 0 : address) + decoded.operands[0]) >>> 0;
      if (decoded.spelling.startsWith('bl') || target < from || target > to) targets.add(target);
    }
  }
  return [...targets];
}

function lineDetector(given: string | undefined, line: number, { program }: CodeMap): Detector {
  const { sources, lines } =
    program.info ??
    refuse(`line= needs a program built from Scheme, and ${program.file} is not; give a procedure=NAME`);
  const files = [...sources.keys()];
  const isGiven = (file: string): boolean =>
    given === undefined ? file === program.file : resolve(file) === resolve(given) || file.endsWith(`/${given}`);
  const file = files.find(isGiven) ?? (given === undefined ? files.at(0) : undefined);
  if (file === undefined) refuse(`the program has no code from ${given}; its files are ${files.join(', ')}`);

  const own = lines.flatMap(({ address, location }, i) =>
    location?.file === file ? [{ line: location.line, from: address, to: (lines[i + 1]?.address ?? address) - 1 }] : [],
  );
  const ranges = own.filter((range) => range.line === line);
  if (ranges.length === 0) {
    const [nearest] = own.toSorted((a, b) => Math.abs(a.line - line) - Math.abs(b.line - line) || b.line - a.line);
    refuse(`${file}:${line} has no code${nearest ? `; the nearest line that has is ${nearest.line}` : ''}`);
  }
  const condition = { all: [SIGNALS.memoryStage.leaves, within(thisPc, ranges), { not: within(previousPc, ranges) }] };
  return { condition, early: true, noun: [`arrival at ${file}:${line}`, `arrivals at ${file}:${line}`] };
}

function signalDetector(path: string, text: string, signals: Signals): Detector {
  const paths = [...signals.keys()];
  const field = paths.find((other) => other.startsWith(`${path}.`));
  const { width, enumeration } =
    signals.get(path) ??
    refuse(
      field
        ? `${quoted(path)} is not a single signal; give one in it, such as ${quoted(field)}`
        : `there is no signal ${quoted(path)}${suggestions(path, paths)}`,
    );
  const codes = new Map(Object.entries(enumeration?.codes ?? {}));
  const [, minus, digits] = /^(-?)(\d+|0x[\da-f]+|0b[01]+)$/i.exec(String(codes.get(text) ?? text)) ?? [];
  if (digits === undefined) {
    refuse(
      `${path} is never ${quoted(text)}; give a number${codes.size > 0 ? `, or one of ${[...codes.keys()].join(', ')}` : ''}`,
    );
  }
  const value = minus ? -BigInt(digits) : BigInt(digits);
  const bits = BigInt.asUintN(width, value);
  if (value !== bits && value !== BigInt.asIntN(width, value))
    refuse(`${text} does not fit in the ${width}-bit ${path}`);
  return {
    condition: { path, from: bits },
    lasts: true,
    noun: [`change of ${path} to ${text}`, `changes of ${path} to ${text}`],
  };
}
