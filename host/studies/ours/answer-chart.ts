/** The answer as a picture: time against area, or without the chips only cycles. */
import type { TopLevelSpec } from 'vega-lite';
import { render } from '../../compare/report/charts.ts';
import type { Interval } from '../estimates.ts';
import type { Findings } from '../study.ts';
import type { Contender } from './contenders.ts';

/** One machine on one group of programs. Its figures are over software's, and the first of each group is software. */
export interface Point extends Pick<Contender, 'name' | 'adds'> {
  readonly group: string;
  readonly cycles: Interval;
  readonly time: Interval | null;
  readonly luts: number | null;
}

const PERCENT = { format: '+.0%', tickCount: 5 };

function byGroup(points: readonly Point[]): { field: string; sort: string[]; title: null } {
  return { field: 'group', sort: [...new Set(points.map(({ group }) => group))], title: null };
}

function change({ value, low, high }: Interval): Interval {
  return { value: value - 1, low: low - 1, high: high - 1 };
}

/** A line leads to each machine from the one that it adds its units to. */
function timeAgainstArea(points: readonly Point[]): TopLevelSpec {
  const values = points.map(({ group, name, adds, time, luts }) => {
    const from = points.find((other) => other.group === group && other.name === adds?.to);
    return {
      group,
      machine: adds ? `${name}: ${adds.to} + ${adds.units}` : name,
      area: luts! - 1,
      ...change(from ? time! : { value: 1, low: 1, high: 1 }),
      ...(from && { fromArea: from.luts! - 1, fromTime: from.time!.value - 1 }),
    };
  });
  const legend = { orient: 'bottom', columns: 2, labelLimit: 0 } as const;
  const machine = { field: 'machine', type: 'nominal', sort: null, title: null, legend } as const;
  const y = { type: 'quantitative', axis: { ...PERCENT, title: 'time, with 95% intervals; lower is better' } } as const;
  return {
    data: { values },
    facet: {
      column: {
        ...byGroup(points),
        header: { labelExpr: "split(replace(datum.value, ' that', '|that'), '|')", labelLimit: 0 },
      },
    },
    spec: {
      width: 250,
      height: 260,
      encoding: { x: { field: 'area', type: 'quantitative', axis: { ...PERCENT, title: 'LUTs' } } },
      layer: [
        {
          transform: [{ filter: 'isValid(datum.fromArea)' }],
          mark: { type: 'rule', color: '#aaa', strokeDash: [3, 2] },
          encoding: { y: { field: 'value', ...y }, x2: { field: 'fromArea' }, y2: { field: 'fromTime' } },
        },
        { mark: 'rule', encoding: { y: { field: 'low', ...y }, y2: { field: 'high' }, color: machine } },
        {
          mark: { type: 'point', filled: true, size: 80, opacity: 1 },
          encoding: { y: { field: 'value', ...y }, color: machine, shape: machine },
        },
      ],
    },
  };
}

function cyclesAlone(points: readonly Point[]): TopLevelSpec {
  const values = points
    .filter(({ adds }) => adds)
    .map(({ group, name, cycles }) => ({ group, name, ...change(cycles) }));
  const axis = { ...PERCENT, title: 'cycles, with 95% intervals; left is better' };
  return {
    data: { values },
    facet: { row: { ...byGroup(points), header: { labelOrient: 'top', labelAnchor: 'start' } } },
    spec: {
      width: 480,
      encoding: { y: { field: 'name', type: 'nominal', sort: null, title: null } },
      layer: [
        { mark: 'bar', encoding: { x: { field: 'value', type: 'quantitative', axis } } },
        { mark: 'rule', encoding: { x: { field: 'low', type: 'quantitative' }, x2: { field: 'high' } } },
      ],
    },
  };
}

export async function drawAnswer(points: readonly Point[]): Promise<Findings['chart']> {
  const timed = points.every(({ time }) => time);
  return {
    title: `${timed ? 'Time and area' : 'Cycles'} of each machine against the best software`,
    svg: await render((timed ? timeAgainstArea : cyclesAlone)(points)),
  };
}
