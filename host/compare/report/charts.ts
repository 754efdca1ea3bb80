/** A comparison's charts, as Vega-Lite specifications rendered to SVG. */
import type { TopLevelSpec } from 'vega-lite';
import type { SettingName, Settings } from '../../options/table.ts';
import { spell } from '../../options/text.ts';
import { CAUSES, sum, type Cause } from '../../run/statistics.ts';
import { inWords, printable } from '../../output/text-table.ts';
import { hasFigures, type Comparison, type ComparisonRow } from '../comparison.ts';
import { describeSettings, valueText, variedNames } from '../../options/variations.ts';
import { causesSeen } from './tables.ts';

export interface Chart {
  /** Fit for a file's name. */
  readonly name: string;
  readonly title: string;
  /** A whole SVG document. */
  readonly svg: string;
}

type Drawing = Omit<Chart, 'svg'> & { readonly spec: TopLevelSpec };

/** The program and its stalls are cool, and checks and handlers warm. A cause keeps its colour from chart to chart. */
export const COLOURS: Readonly<Record<Cause, string>> = {
  program: '#33608c',
  interlock: '#6f9bc4',
  branch: '#b3cde3',
  multicycle: '#7fbfb4',
  instructionCache: '#3f8f7f',
  dataCache: '#a6d49f',
  systemCall: '#c9c9c9',
  check: '#f2b134',
  eviction: '#d1495b',
  forwarding: '#f4a6ae',
  overflow: '#e07020',
  underflow: '#f7cf9c',
  capture: '#8e5ea2',
  throw: '#cdb0dc',
  collection: '#6b4f3a',
};

const CONFIG = {
  font: 'Helvetica, Arial, sans-serif',
  view: { stroke: null },
  axis: { labelLimit: 420, labelFontSize: 11, titleFontWeight: 'normal', gridColor: '#e8e8e8' },
  legend: { labelLimit: 420, labelFontSize: 11 },
  header: { labelLimit: 560, labelFontSize: 12, labelFontWeight: 'bold', title: null },
} as const;

/** Programs keep the order in which they were given. */
const programFacet = {
  field: 'program',
  sort: { field: 'position', op: 'min' },
  header: { labelOrient: 'top', labelAnchor: 'start' },
} as const;

const COUNT_AXIS = { labelExpr: "format(datum.value, '~s')", tickMinStep: 1 };

function cyclesByCause(comparison: Comparison, rows: readonly ComparisonRow[]): Drawing {
  const causes = causesSeen(comparison);
  const values = rows.flatMap(({ program, varied, state, statistics }, position) =>
    causes.map((cause) => ({
      program: printable(program),
      position,
      configuration: printable(describeSettings(varied)) + (state === 'ok' ? '' : ` (${state})`),
      cause: inWords(cause),
      order: CAUSES.indexOf(cause),
      cycles: statistics!.cyclesBy[cause],
    })),
  );
  const scale = { domain: causes.map(inWords), range: causes.map((cause) => COLOURS[cause]) };
  const spec: TopLevelSpec = {
    data: { values },
    facet: { row: programFacet },
    resolve: { scale: { x: 'independent', y: 'independent' } },
    spec: {
      width: 560,
      mark: 'bar',
      encoding: {
        y: { field: 'configuration', type: 'nominal', sort: null, title: null },
        x: { field: 'cycles', type: 'quantitative', axis: { ...COUNT_AXIS, tickCount: 8 } },
        color: { field: 'cause', type: 'nominal', scale, title: null },
        order: { field: 'order' },
      },
    },
  };
  return { name: 'cycles-by-cause', title: 'Cycles by cause', spec };
}

/** One line for each combination of the other settings. */
function curve(name: SettingName, measure: string, rows: readonly ComparisonRow[], of: Measure): Drawing {
  const values = rows.map((row, position) => {
    const others: Settings = Object.fromEntries(Object.entries(row.varied).filter(([other]) => other !== name));
    const series = printable(describeSettings(others));
    return { program: printable(row.program), position, series, x: valueText(row.varied, name), y: of(row) };
  });
  const ascending = rows.toSorted((a, b) => Number(a.varied[name]) - Number(b.varied[name]));
  const sort = [...new Set(ascending.map(({ varied }) => valueText(varied, name)))];
  const legend = new Set(values.map(({ series }) => series)).size > 1 ? { title: null } : null;
  const spec: TopLevelSpec = {
    data: { values },
    facet: programFacet,
    columns: 3,
    resolve: { scale: { y: 'independent' }, axis: { x: 'independent' } },
    spec: {
      width: 220,
      height: 170,
      mark: { type: 'line', point: true },
      encoding: {
        x: { field: 'x', type: 'ordinal', scale: { domain: sort }, title: spell(name), axis: { labelAngle: 0 } },
        y: { field: 'y', type: 'quantitative', title: measure, axis: COUNT_AXIS },
        color: { field: 'series', type: 'nominal', sort: null, legend },
      },
    },
  };
  const title = `${measure[0].toUpperCase()}${measure.slice(1)} against ${spell(name)}`;
  return { name: `${measure}-against-${spell(name)}`, title, spec };
}

type Measure = (row: ComparisonRow) => number;

/** Cycles by cause, and for each varied number, the cost and the traps against it. Rows without figures are left out. */
export async function drawCharts(comparison: Comparison): Promise<Chart[]> {
  const { metric, configurations } = comparison;
  const rows = comparison.rows.filter(hasFigures);
  const clocked = rows.filter(({ statistics }) => statistics!.cycles !== null);
  const drawings = clocked.length > 0 ? [cyclesByCause(comparison, clocked)] : [];
  const traps: Measure = ({ statistics }) => sum(Object.values(statistics!.traps));
  for (const name of variedNames(configurations)) {
    const swept = rows.filter(({ varied }) => typeof varied[name] === 'number');
    if (new Set(swept.map(({ varied }) => varied[name])).size < 2) continue;
    drawings.push(curve(name, metric, swept, ({ statistics }) => statistics![metric]!));
    if (swept.some(traps)) drawings.push(curve(name, 'traps', swept, traps));
  }
  return Promise.all(drawings.map(async ({ spec, ...chart }) => ({ ...chart, svg: await render(spec) })));
}

/** Vega takes longer to load than a short program takes to run, so only those who draw pay for it. */
export async function render(spec: TopLevelSpec): Promise<string> {
  const [{ parse, View }, { compile }] = await Promise.all([import('vega'), import('vega-lite')]);
  return new View(parse(compile(spec, { config: CONFIG }).spec), { renderer: 'none' }).toSVG();
}
