/** Draws each pointer as a curve from its word to the title of its box, around the boxes in between. */
import { byId } from './elements.ts';

/** From left to right. */
const SIDES = ['stack', 'roots', 'heap'] as const;

export type Side = (typeof SIDES)[number];

export interface Arrow {
  readonly from: HTMLElement;
  readonly to: HTMLElement;
  readonly sides: readonly [from: Side, to: Side];
  readonly kind: 'plain' | 'note' | 'stale';
  /** The pointer was written in this cycle. */
  readonly fresh: boolean;
  /** Its box is in a fold. */
  readonly faint: boolean;
}

type Point = readonly [x: number, y: number];

/** Leaves one point and reaches the next horizontally. */
function bend([x0, y0]: Point, [x1, y1]: Point): string {
  return `C${(x0 + x1) / 2},${y0} ${(x0 + x1) / 2},${y1} ${x1},${y1}`;
}

function shape(tag: string, attributes: Readonly<Record<string, string | number>>): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

export function drawArrows(arrows: readonly Arrow[]): void {
  const svg = byId<SVGElement>('arrows');
  const origin = svg.getBoundingClientRect();
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const head = 0.62 * rem;
  const roots = byId('roots').getBoundingClientRect();
  let lanes = 0;

  /** The middle of the left edge, for a direction of -1, or of the right. */
  function edge(of: Element, direction: number): Point {
    const { left, right, top, height } = of.getBoundingClientRect();
    return [(direction < 0 ? left : right) - origin.left, top + height / 2 - origin.top];
  }

  /** Within a column an arrow loops in the outer margin. Across the picture it passes under the registers. */
  function route(start: Point, end: Point, [from, to]: Arrow['sides'], leaves: number): string {
    if (from === to) {
      const reach = Math.min(2.9 * rem, 1.5 * rem + Math.abs(end[1] - start[1]) / 9);
      const x = (leaves < 0 ? Math.min(start[0], end[0]) : Math.max(start[0], end[0])) + leaves * (reach - head);
      return `C${x},${start[1]} ${x},${end[1]} ${end}`;
    }
    const clear = roots.bottom - origin.top + 0.7 * rem;
    if (from === 'roots' || Math.min(start[1], end[1]) > clear) return bend(start, end);
    const y = Math.max(clear + 0.35 * rem * lanes++, Math.max(start[1], end[1]));
    const [enter, exit] = [roots.left, roots.right]
      .map((x): Point => [x - origin.left, y])
      .sort((a, b) => leaves * (a[0] - b[0]));
    return `${bend(start, enter)} L${exit} ${bend(exit, end)}`;
  }

  const drawn = arrows.map(({ from, to, sides, kind, fresh, faint }) => {
    const across = Math.sign(SIDES.indexOf(sides[1]) - SIDES.indexOf(sides[0]));
    const leaves = across || (sides[0] === 'stack' ? -1 : 1);
    const arrives = across || -leaves;
    const start = edge(from, leaves);
    const [x, y] = edge(to.querySelector('.title') ?? to, -arrives);
    const base = x - arrives * head;
    const group = shape('g', { class: [kind, fresh && 'fresh', faint && 'faint'].filter(Boolean).join(' ') });
    group.append(
      shape('path', { d: `M${start} ${route(start, [base, y], sides, leaves)}` }),
      shape('circle', { cx: start[0], cy: start[1], r: 0.22 * rem }),
      shape('polygon', { points: `${x},${y} ${base},${y - head / 2} ${base},${y + head / 2}` }),
    );
    return group;
  });
  svg.replaceChildren(...drawn);
}
