/** The stack and the heap as columns of boxes, with the registers and variables that point into them in between. */
import { valueAt, type Box, type Film, type Moment, type Region, type Track, type Value } from '../film.ts';
import { arrange, holds, indexHolding, targetsIn, type Part } from './arrange.ts';
import { drawArrows, type Arrow, type Side } from './arrows.ts';
import { element, fill, formatCount, heading, hexWord } from './elements.ts';
import { episodeAt, lately, registersNear } from './moments.ts';

const MOST_REGISTERS = 7;
const MOST_GLOBALS = 3;

/** In each column, this many of the boxes that were used last come before all others. */
const LATEST_BOXES = 2;

/** The frames on each side of the one in use, and from the top, that are shown if there is room. */
const NEIGHBOURS = 8;

const counted = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

function foldText({ boxes, bytes }: Part & { kind: 'fold' }): string {
  const frames = boxes.filter(({ kind }) => kind === 'frame');
  if (frames.length === 0) return counted(bytes / 4, 'word');
  const [{ title }] = frames;
  return counted(frames.length, 'frame') + (frames.every((frame) => frame.title === title) ? ` of ${title}` : '');
}

/** One drawing of one cycle. */
class Picture {
  readonly #film: Film;
  readonly #cycle: number;
  readonly #moment: Moment;
  readonly #onPick: (address: number) => void;
  /** In order of address. */
  readonly #present: Record<Region, Box[]> = { stack: [], heap: [], globals: [] };
  readonly #lately: number[];
  readonly #pointers: { readonly from: HTMLElement; readonly side: Side; readonly value: Value; fresh: boolean }[] = [];
  readonly #drawn: { readonly to: HTMLElement; readonly side: Side; readonly part: Part }[] = [];

  constructor(film: Film, cycle: number, onPick: (address: number) => void) {
    this.#film = film;
    this.#cycle = cycle;
    this.#moment = film.moments[cycle - film.first];
    this.#onPick = onPick;
    this.#lately = lately(film, cycle);
    for (const box of film.boxes) {
      if (box.from <= cycle && cycle < (box.until ?? Infinity)) this.#present[box.region].push(box);
    }
  }

  draw(picked?: number): void {
    const roots = this.#drawRoots();
    const first = [...(picked === undefined ? [] : [picked]), ...(episodeAt(this.#film, this.#cycle)?.objects ?? [])];
    const frames = this.#present.stack.filter(({ kind }) => kind === 'frame').map(({ address }) => address);
    const [latest] = [...(picked === undefined ? [] : [picked]), ...this.#latestIn('stack')];
    const near = frames.findLastIndex((address) => address <= latest);
    const around = Array.from({ length: NEIGHBOURS }, (_, i) => [frames[near + i], frames[near - i]]).flat();
    const stack = this.#drawColumn(
      'stack',
      [...first, ...this.#latestIn('stack'), ...frames.slice(0, 1), ...roots],
      [...frames.slice(-1), ...around, ...frames.slice(0, NEIGHBOURS), ...this.#lately],
    );
    this.#drawColumn('heap', [...first, ...this.#latestIn('heap'), ...roots, ...targetsIn(stack)], this.#lately);
    drawArrows(this.#arrows());
  }

  /** The latest addresses to be used in a region, as far back as a few boxes. */
  #latestIn(region: Region): number[] {
    const outer = this.#present[region].filter(({ kind }) => region !== 'stack' || kind === 'frame');
    const boxes = outer.length > 0 ? outer : this.#present[region];
    const seen = new Set<number>();
    return this.#lately.filter((address) => {
      const index = indexHolding(boxes, address);
      return index >= 0 && (seen.has(index) || (seen.size < LATEST_BOXES && seen.add(index)));
    });
  }

  /** Gives the addresses that they point at. */
  #drawRoots(): number[] {
    const registers = registersNear(this.#film, this.#cycle, MOST_REGISTERS);
    const cells = this.#present.globals.map(({ cells }) => cells[0]);
    const age = (address: number): number => this.#lately.indexOf(address) >>> 0;
    const kept = cells.toSorted((a, b) => age(a.address) - age(b.address)).slice(0, MOST_GLOBALS);
    const globals = cells.filter((cell) => kept.includes(cell));
    const group = (title: string, rows: HTMLElement[]): HTMLElement[] =>
      rows.length > 0 ? [heading(title), element('div', 'box', ...rows)] : [];
    fill(
      'roots',
      ...group(
        'Registers',
        registers.map(({ name, values }) => this.#cell('roots', name, values)),
      ),
      ...group(
        'Globals',
        globals.map(({ name, values, address }) => this.#cell('roots', name, values, address)),
      ),
    );
    return [...globals, ...registers].flatMap(({ values }) => valueAt(values, this.#cycle)?.target ?? []);
  }

  #drawColumn(side: 'stack' | 'heap', urgent: number[], spare: number[]): Part[] {
    const { title, whenEmpty, gauge } = this.#film.columns[side];
    const register = this.#film.registers.find(({ name }) => name === gauge?.pointer);
    const pointer = register && valueAt(register.values, this.#cycle);
    const pile = element('div', 'pile', element('div', 'row'));
    fill(side, heading(title), ...this.#gauge(side, pointer), pile);
    const room = Math.floor(pile.clientHeight / (pile.firstElementChild!.getBoundingClientRect().height * ROW_PITCH));

    const wishes = { cycle: this.#cycle, urgent, spare };
    const parts = arrange(this.#present[side], wishes, room, pointer?.bits, side === 'stack');
    const rows = parts.map((part) => {
      if (part.kind !== 'pointer') return this.#part(side, part);
      const written = register!.values.cycles.includes(this.#cycle);
      return element(
        'div',
        ['row pointer', written && 'written'],
        element('span', '', `${register!.name} = ${pointer!.text}`),
      );
    });
    // Both pile up as they grow, the stack towards lower addresses and the heap towards higher.
    if (side === 'heap') rows.reverse();
    if (!parts.some(({ kind }) => kind === 'box')) rows.unshift(element('p', 'quiet', whenEmpty));
    pile.replaceChildren(...rows);
    return parts;
  }

  #gauge(side: 'stack' | 'heap', pointer?: Value): HTMLElement[] {
    const { gauge } = this.#film.columns[side];
    const limit = gauge && valueAt(gauge.limit, this.#cycle);
    if (!limit || !pointer) return [];
    const free = gauge.grows === 'up' ? limit.bits - pointer.bits : pointer.bits - limit.bits;
    // A collector moves the heap's pointer to another space before its limit.
    const moving = side === 'heap' && this.#moment.activity === 'collection';
    const room = moving ? '' : free < 0 ? 'passed' : `${counted(free, 'byte')} free`;
    const text = element('p', 'limit', element('span', '', `limit ${limit.text}`), element('span', '', room));
    const used = element('div', '');
    used.style.width = `${gauge.bytes ? 100 * Math.min(1, Math.max(0, 1 - free / gauge.bytes)) : 0}%`;
    return gauge.bytes ? [text, element('div', 'gauge', used)] : [text];
  }

  #part(side: Side, part: Part): HTMLElement {
    if (part.kind === 'cell') return this.#cell(side, part.cell.name, part.cell.values, part.address);
    const to = part.kind === 'box' ? this.#box(side, part) : element('div', 'row fold');
    if (part.kind === 'fold') {
      to.append(`⋮ ${foldText(part)}`);
      const middle = part.boxes.at(part.boxes.length / 2);
      if (middle) this.#pickable(to, middle.address);
    }
    this.#drawn.push({ to, side, part });
    return to;
  }

  #box(side: Side, { box, parts }: Part & { kind: 'box' }): HTMLElement {
    const states = (['popped', 'moved'] as const).filter((state) => this.#cycle >= (box[state] ?? Infinity));
    const name = element('b', '', box.title, ...states.slice(-1).map((state) => element('em', '', state)));
    const title = box.kind !== 'word' && element('div', 'row title', name, element('i', '', box.place));
    return element('div', ['box', box.kind, ...states], title, ...parts.map((part) => this.#part(side, part)));
  }

  #cell(side: Side, name: string, values: Track<Value>, address?: number): HTMLElement {
    const value = valueAt(values, this.#cycle)!;
    const { reads = [], writes = [] } = this.#moment;
    const written = address === undefined ? values.cycles.includes(this.#cycle) : writes.includes(address);
    const classes = ['row cell', value.role, written && 'written', reads.includes(address!) && 'read'];
    const text = element('span', '', value.text);
    const row = element(
      'div',
      classes,
      element('i', '', name),
      text,
      this.#isStale(value) && element('em', '', 'stale'),
    );
    row.title = `${value.text} ${address === undefined ? '' : `[${hexWord(address)}] = `}${hexWord(value.bits)}`.trim();
    if (value.target !== undefined) {
      this.#pointers.push({ from: row, side, value, fresh: written });
      this.#pickable(row, value.target);
    }
    return row;
  }

  #pickable(row: HTMLElement, address: number): void {
    row.classList.add('pickable');
    row.onclick = () => this.#onPick(address);
  }

  /** An object comes before the frame that starts with it. */
  #boxAt(target?: number): Box | undefined {
    const { stack, heap } = this.#present;
    const starting = [stack, heap].flatMap((boxes) => boxes.filter(({ address }) => address === target));
    return starting.find(({ kind }) => kind === 'object') ?? starting.at(0);
  }

  #isStale({ target, role }: Value): boolean {
    return target !== undefined && role !== 'note' && this.#cycle >= (this.#boxAt(target)?.moved ?? Infinity);
  }

  /** A pointer to where no box is has no arrow: it is dead, or its object is not yet made. */
  #arrows(): Arrow[] {
    return this.#pointers.flatMap(({ from, side, value, fresh }) => {
      const box = this.#boxAt(value.target);
      if (!box || (box.kind === 'frame' && value.bits !== box.address)) return [];
      const end =
        this.#drawn.find(({ part }) => part.kind === 'box' && part.box === box) ??
        this.#drawn.find(({ part, side }) => part.kind === 'fold' && side === box.region && holds(part, box.address));
      const kind = value.role === 'note' ? 'note' : this.#isStale(value) ? 'stale' : 'plain';
      return end ? [{ from, to: end.to, sides: [side, end.side], kind, fresh }] : [];
    });
  }
}

/** A row's share of the borders and the gaps between boxes makes it this much taller. */
const ROW_PITCH = 1.12;

/** `picked` is an address that the reader has asked to see. */
export function drawPicture(
  film: Film,
  cycle: number,
  picked: number | undefined,
  onPick: (address: number) => void,
): void {
  new Picture(film, cycle, onPick).draw(picked);
}
