/** Charges every cycle of a run to one procedure and one cause. */
import type { Recording, TestBench } from '../../emulator/simulator/index.ts';
import { CYCLE_KINDS } from '../../hdl/processor/architecture/cycles.ts';
import { ACTIVITIES } from '../../hdl/processor/architecture/traps.ts';
import { SIGNALS } from '../../hdl/processor/system/signals.ts';
import { causeOf, CAUSES, sum, type Cause } from '../run/statistics.ts';
import { formatCount, inWords, textTable } from '../output/text-table.ts';
import type { CodeMap, Procedure } from '../program/code-map.ts';
import { columns } from '../../emulator/engines/columns.ts';
import { isEvent } from '../options/triggers.ts';

export interface ProfileLine {
  readonly procedure: string;
  /** `file:line` of its first instruction, unless that is library code. */
  readonly place: string | null;
  readonly cycles: number;
  /** Sums to `cycles`. */
  readonly cyclesBy: Readonly<Record<Cause, number>>;
}

const { paths, at } = columns({
  activity: SIGNALS.activity,
  kind: SIGNALS.kind,
  pc: SIGNALS.stages.writeBack.pc,
  traps: SIGNALS.trap.valid,
});
const IS_EVENT = ACTIVITIES.map(isEvent);
const CAUSE_INDICES = ACTIVITIES.map((activity) => CYCLE_KINDS.map((kind) => CAUSES.indexOf(causeOf(activity, kind))));

/** A handler's cycles go to the procedure that needed it, so that microcode and software can be set side by side. */
export function startProfile(bench: TestBench, code: CodeMap): Recording & { lines(): ProfileLine[] } {
  const tallies = new Map<Procedure | undefined, Float64Array>();
  let [from, to] = [0, -1];
  let tally: Float64Array = new Float64Array(CAUSES.length);

  function moveTo(pc: number): void {
    const procedure = code.procedureAt(pc);
    [from, to] = [procedure?.from ?? pc, procedure?.to ?? pc];
    if (!tallies.has(procedure)) tallies.set(procedure, new Float64Array(CAUSES.length));
    tally = tallies.get(procedure)!;
  }

  moveTo(0);
  const { close } = bench.record(paths, (row) => {
    const pc = row[at.pc];
    if ((pc < from || pc > to) && (row[at.traps] || !IS_EVENT[row[at.activity]])) moveTo(pc);
    tally[CAUSE_INDICES[row[at.activity]][row[at.kind]]]++;
  });

  const lines = (): ProfileLine[] =>
    [...tallies]
      .map(([procedure, counts]) => {
        const start = procedure && code.lineAt(procedure.from);
        return {
          procedure: procedure?.name ?? '(none)',
          place: start ? `${start.file}:${start.line}` : null,
          cycles: sum([...counts]),
          cyclesBy: Object.fromEntries(CAUSES.map((cause, i) => [cause, counts[i]])) as Record<Cause, number>,
        };
      })
      .sort((a, b) => b.cycles - a.cycles);
  return { close, lines };
}

const MOST_LINES = 20;

/** The costliest procedures, with a column for each cause that took any cycle. */
export function formatProfile(lines: readonly ProfileLine[]): string {
  const total = sum(lines.map(({ cycles }) => cycles));
  const causes = CAUSES.filter((cause) => lines.some(({ cyclesBy }) => cyclesBy[cause] > 0));
  const row = (name: string, group: readonly ProfileLine[], place: string | null = null): string[] => {
    const cycles = sum(group.map((line) => line.cycles));
    const counts = causes.map((cause) => sum(group.map(({ cyclesBy }) => cyclesBy[cause])));
    const share = `${((100 * cycles) / (total || 1)).toFixed(1)}%`;
    return [name, formatCount(cycles), share, ...counts.map((count) => (count ? formatCount(count) : '')), place ?? ''];
  };
  const others = lines.slice(MOST_LINES);
  const titles = ['cycles', 'share', ...causes.map(inWords)];
  return textTable({
    columns: [{ title: 'procedure' }, ...titles.map((title) => ({ title, numeric: true })), { title: 'at' }],
    rows: [
      ...lines.slice(0, MOST_LINES).map((line) => row(line.procedure, [line], line.place)),
      ...(others.length > 0 ? [row(`(${others.length} more)`, others)] : []),
      row('(all)', lines),
    ],
  });
}
