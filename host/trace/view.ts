/** The few signals that tell the story of a trap, as every picture shows them. */
import type { SystemParameters } from '../../hdl/processor/parts/parameters.ts';
import { groupPaths, SIGNALS } from '../../hdl/processor/system/signals.ts';
import type { Microcode } from '../../microcode/index.ts';
import type { CodeMap } from '../program/code-map.ts';
import { inWords } from '../output/text-table.ts';
import { matching, type SignalFormat, type Signals } from './signal-names.ts';
import { enumerationVocabulary, vocabulary, type Vocabulary, type VocabularyName } from './vocabularies.ts';

interface Entry {
  readonly path: string;
  /** While this is low the value means nothing, and the row is blank. */
  readonly when?: string;
  readonly words?: VocabularyName;
  /** It is among the few rows of a text or SVG diagram. */
  readonly brief?: true;
}

const { stages, raised, microcode, copier, mainWrite, sideWrite, registerWrite } = SIGNALS;
const stage = ({ pc, valid }: { pc: string; valid: string }): Entry => ({
  path: pc,
  when: valid,
  words: 'instructions',
});

/** A dump has each of these as a variable in its module `view`. */
const VIEW: Readonly<Record<string, Readonly<Record<string, Entry>>>> = {
  Program: {
    procedure: { path: stages.writeBack.pc, words: 'procedures' },
    line: { path: stages.writeBack.pc, words: 'lines' },
    activity: { path: SIGNALS.activity, words: 'activities', brief: true },
    cycleKind: { path: SIGNALS.kind, brief: true },
  },
  Pipeline: {
    fetch: stage(stages.fetch),
    decode: stage(stages.decode),
    execute: stage(stages.execute),
    memory: { ...stage(stages.memory), brief: true },
    retire: stage(stages.writeBack),
  },
  Traps: {
    failedCheck: { path: raised.cause, when: raised.valid, words: 'traps', brief: true },
    event: { path: SIGNALS.activity, when: SIGNALS.enters, words: 'traps' },
    microcode: { path: microcode.pc, when: microcode.running, words: 'steps', brief: true },
    copier: { path: copier.step, when: copier.running, brief: true },
  },
  Stores: {
    storeTo: { path: mainWrite.address, when: mainWrite.valid, words: 'addresses', brief: true },
    storeData: { path: mainWrite.data, when: mainWrite.valid, words: 'values', brief: true },
    sideStoreTo: { path: sideWrite.address, when: sideWrite.valid, words: 'addresses', brief: true },
    sideStoreData: { path: sideWrite.data, when: sideWrite.valid, words: 'values', brief: true },
  },
  'Register writes': {
    register: { path: registerWrite.register, when: registerWrite.valid, words: 'registers' },
    newValue: { path: registerWrite.value, when: registerWrite.valid, words: 'values' },
    stackPointer: { path: SIGNALS.stackPointer, words: 'addresses' },
    heapPointer: { path: SIGNALS.heapPointer, words: 'addresses' },
  },
};

/** One line of a picture. */
export interface Row {
  /** Its variable in a dump: `view.memory`, or the signal's own path. */
  readonly name: string;
  readonly title: string;
  readonly path: string;
  readonly when?: string;
  readonly width: number;
  readonly vocabulary?: Vocabulary;
  readonly brief?: boolean;
}

/** What the user has chosen to see. */
export interface Selection {
  readonly view: readonly (Row & { readonly group: string })[];
  readonly signals: readonly Row[];
  /** `--signals` was given. Otherwise this is everything. */
  readonly narrowed: boolean;
  /** The path of each instance that has a group of its own, by the group's title. */
  readonly groups: Readonly<Record<string, string>>;
}

export function select(
  patterns: readonly string[],
  signals: Signals,
  code: CodeMap,
  routines: Microcode,
  machine: SystemParameters,
): Selection {
  const plainWords = ({ enumeration }: SignalFormat): Vocabulary | undefined =>
    enumeration && enumerationVocabulary(enumeration);
  const usable = ({ path, words }: Entry): boolean =>
    signals.has(path) &&
    (words !== 'lines' || code.program.info !== undefined) &&
    // Only a sequencer or a copier uses the side port.
    (!Object.values(sideWrite).includes(path) || signals.has(microcode.pc) || signals.has(copier.step));

  const view = Object.entries(VIEW).flatMap(([group, entries]) =>
    Object.entries(entries)
      .filter(([, entry]) => usable(entry))
      .map(([key, { words, ...entry }]) => {
        const format = signals.get(entry.path)!;
        const plain = plainWords(format);
        const names = words ? vocabulary(words, code, routines, plain) : plain;
        return { ...entry, group, name: `view.${key}`, title: inWords(key), width: format.width, vocabulary: names };
      }),
  );
  const paths = [...view.map(({ name }) => name), ...signals.keys()];
  const chosen = patterns.length > 0 ? matching(patterns, paths) : paths;
  return {
    view: view.filter(({ name }) => chosen.includes(name)),
    signals: chosen.flatMap((path) => {
      const format = signals.get(path);
      return format ? [{ name: path, title: path, path, width: format.width, vocabulary: plainWords(format) }] : [];
    }),
    narrowed: patterns.length > 0,
    groups: groupPaths(machine),
  };
}
