/** Gathers, while a dump is written, what its save file and filter files will say. */
import type { Recording, VcdProgress } from '../../emulator/simulator/index.ts';
import { ACTIVITIES } from '../../hdl/processor/architecture/traps.ts';
import { SIGNALS } from '../../hdl/processor/system/signals.ts';
import { type Filter, type LayoutFiles, writeLayout } from '../../waveforms/gtkwave/layout.ts';
import { MOST_MARKERS, type SaveFile } from '../../waveforms/gtkwave/save-file.ts';
import { closeAll } from '../run/close-all.ts';
import type { Scene } from './scene.ts';
import type { Row, Selection } from './view.ts';
import type { Vocabulary } from './vocabularies.ts';

/** A filter lists only the values that occur, and no more than this. Any others show as numbers. */
const MOST_TERMS = 1 << 16;

/** A filter for a signal this narrow simply lists every value. */
const NARROW = 10;

/** The picture opens with the trapping instruction still on its way down the pipeline. */
const CYCLES_BEFORE_TRIGGER = 4;

/** Closing it writes the files. */
export function recordLayout(files: LayoutFiles, scene: Scene, progress: VcdProgress): Recording {
  const { engine, window, selection } = scene;
  const seen = new Map<string, Set<number>>();
  const markers: SaveFile['markers'][number][] = [];
  const recordings = [recordValues(scene, seen), recordMarkers(scene, markers)];

  function write(): void {
    const filters = new Map<string, Filter>();
    const filterFor = ({ name, term }: Vocabulary, width: number): Filter => {
      const key = width > NARROW ? name : `${name}-${width}`;
      if (filters.has(key)) return filters.get(key)!;
      const values = width > NARROW ? [...(seen.get(name) ?? [])] : Array.from({ length: 2 ** width }, (_, i) => i);
      const terms = values.flatMap((value) => [term(value) ?? []].flat().map((found) => ({ value, ...found })));
      filters.set(key, { name: key, width, translations: terms });
      return filters.get(key)!;
    };
    const top = engine.bench.netlist.scopes[0].name;
    const groups = groupsOf(selection).map(({ rows, ...group }) => {
      const signals = rows.map(({ name, title, width, vocabulary }) => ({
        path: [top, ...name.split('.')],
        width,
        alias: title,
        filter: vocabulary && filterFor(vocabulary, width),
      }));
      return { ...group, signals };
    });
    const shown = markers.filter(({ cycle }) => cycle <= progress.lastCycle);
    const focus = window.trigger?.cycle ?? shown.at(0)?.cycle ?? 0;
    writeLayout(files, {
      groups: [{ signals: [{ path: [top, 'clock'], width: 1, alias: 'clock' }] }, ...groups],
      firstShown: Math.max(window.first, Math.min(focus, progress.lastCycle) - CYCLES_BEFORE_TRIGGER),
      markers: shown,
    });
  }

  return { close: () => closeAll([{ close: write }, ...recordings]) };
}

function groupsOf({
  view,
  signals,
  narrowed,
  groups,
}: Selection): { name: string; rows: readonly Row[]; closed?: boolean }[] {
  const story = [...new Set(view.map(({ group }) => group))].map((name) => ({
    name,
    rows: view.filter(({ group }) => group === name),
  }));
  const units = Object.entries(groups).map(([name, unit]) => {
    const inner = Object.values(groups).filter((other) => other.startsWith(`${unit}.`));
    const rows = signals
      .filter(({ path }) => path.startsWith(`${unit}.`) && !inner.some((other) => path.startsWith(`${other}.`)))
      .map((row) => ({ ...row, title: row.path.slice(unit.length + 1) }));
    return { name, rows, closed: true };
  });
  return [...story, ...(narrowed ? [{ name: 'Signals', rows: signals }] : units)].filter(({ rows }) => rows.length > 0);
}

function recordValues({ recordable, selection }: Scene, seen: Map<string, Set<number>>): Recording {
  const rows = selection.view.filter(({ width, vocabulary }) => vocabulary && width > NARROW);
  for (const { vocabulary } of rows) seen.set(vocabulary!.name, new Set());
  const sets = rows.map(({ vocabulary }) => seen.get(vocabulary!.name)!);
  const latest = new Float64Array(rows.length).fill(-1);
  // A row with no gate has itself in that place, and is told apart by `gated`.
  const gated = rows.map(({ when }) => when !== undefined);
  return recordable.record(
    rows.flatMap(({ path, when = path }) => [path, when]),
    (row) => {
      for (let i = 0; i < sets.length; i++) {
        if (row[2 * i] === latest[i] || (gated[i] && !row[2 * i + 1])) continue;
        latest[i] = row[2 * i];
        if (sets[i].size < MOST_TERMS) sets[i].add(row[2 * i]);
      }
    },
  );
}

/** There are few markers, so they go to the trigger and the events nearest to it. */
function recordMarkers({ engine, window }: Scene, markers: SaveFile['markers'][number][]): Recording {
  const counts = { ...engine.counters().entries };
  const { trigger } = window;
  if (trigger) markers.push(trigger);
  const onEvent = ([activity]: Uint32Array, cycle: number): void => {
    const name = `${ACTIVITIES[activity]}:${++counts[ACTIVITIES[activity]]}`;
    if (cycle < window.first || cycle > window.last || cycle === trigger?.cycle) return;
    if (trigger && cycle < trigger.cycle && markers.length > MOST_MARKERS / 2) markers.splice(1, 1);
    if (markers.length < MOST_MARKERS) markers.push({ cycle, name });
  };
  return engine.bench.record([SIGNALS.activity], onEvent, SIGNALS.enters);
}
