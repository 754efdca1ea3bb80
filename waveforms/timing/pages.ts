import { type Row, rowsOf, type Waveform } from './waveform.ts';

export interface TimingOptions {
  /** The width in characters at which the diagram continues on a new band below. The default is 120. */
  readonly columns?: number;
}

/** Cycles in which a row keeps one label. Positions count characters from the left of the page. */
export interface Span {
  readonly label: string;
  readonly left: number;
  readonly right: number;
}

/** As many cycles as fit side by side. The text and the picture share this layout. */
export interface Page {
  /** What the cycle numbers count from: `cycle`, or such as `cycle 49999900+`. */
  readonly heading: string;
  readonly cycles: readonly Span[];
  readonly rows: readonly (Omit<Row, 'labels'> & { readonly spans: readonly Span[] })[];
}

const MIN_CYCLE_COLUMNS = 4;

/** Lays a waveform out. No label is ever cut short: the cycles under it widen instead, or all those of its page. */
export function paginate(waveform: Waveform, widen: 'some' | 'all', { columns = 120 }: TimingOptions): Page[] {
  const { firstCycle } = waveform;
  const rows = rowsOf(waveform);
  const length = rows[0]?.labels.length ?? 0;
  const base = firstCycle < 1000 ? 0 : firstCycle - (firstCycle % 100);
  const heading = base > 0 ? `cycle ${base}+` : 'cycle';
  const margin = Math.max(heading.length, ...rows.map(({ name }) => name.length)) + 1;

  function layOut(from: number, to: number): Page {
    const numbers = Array.from({ length: to - from }, (_, i) => String(firstCycle - base + from + i));
    const runs = [numbers, ...rows.map(({ labels }) => labels.slice(from, to))].map(runsOf);
    const widths = numbers.map(() => MIN_CYCLE_COLUMNS);
    // Short runs first, because the room that they take may be enough for a longer one.
    for (const { label, left, right } of runs.flat().sort((a, b) => a.right - a.left - (b.right - b.left))) {
      const room = widths.slice(left, right).reduce((sum, width) => sum + width);
      for (let extra = 0; room + extra < label.length + 2; extra++) widths[left + (extra % (right - left))]++;
    }
    if (widen === 'all') widths.fill(widths.reduce((a, b) => Math.max(a, b)));
    const edges = [margin];
    for (const width of widths) edges.push(edges[edges.length - 1] + width);
    const [cycles, ...spans] = runs.map((each) =>
      each.map(({ label, left, right }) => ({ label, left: edges[left], right: edges[right] })),
    );
    return { heading, cycles, rows: rows.map(({ name, kind }, i) => ({ name, kind, spans: spans[i] })) };
  }

  const pages: Page[] = [];
  for (let from = 0; from < length; from += pages[pages.length - 1].cycles.length) {
    const most = Math.max(1, Math.floor((columns - margin) / MIN_CYCLE_COLUMNS));
    let page = layOut(from, Math.min(from + most, length));
    while (page.cycles.length > 1 && widthOf(page) > columns) page = layOut(from, from + page.cycles.length - 1);
    pages.push(page);
  }
  return pages;
}

export function widthOf({ cycles }: Page): number {
  return cycles[cycles.length - 1].right;
}

/** Spans whose positions count cycles. */
function runsOf(labels: readonly string[]): Span[] {
  const starts = [...labels.keys()].filter((i) => i === 0 || labels[i] !== labels[i - 1]);
  return starts.map((left, i) => ({ label: labels[left], left, right: starts[i + 1] ?? labels.length }));
}
