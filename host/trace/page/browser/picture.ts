/** The stack and the heap as columns of boxes, with the registers and variables that point into them in between. */
import { valueAt, type Box, type Film, type Moment, type Region, type Track, type Value } from '../film.ts';
import { arrange, holds, indexHolding, nest, targetsIn, type Nested, type Part } from './arrange.ts';
import { drawArrows, type Arrow, type Side } from './arrows.ts';
import { element, fill, formatCount, heading, hexWord } from './elements.ts';
import { episodeAt, isTrap, lately, registersNear } from './moments.ts';

const COLUMNS = ['stack', 'heap'] as const;

const MOST_REGISTERS = 7;
const MOST_GLOBALS = 3;

/** In each column, this many of the boxes that were used last come before all others. */
const LATEST_BOXES = 2;
const LATEST_WORDS = 16;

/** The frames on each side of the one in use, and from the top, that are shown if there is room. */
const NEIGHBOURS = 8;

const MEGABYTE = 2 ** 20;

/** A row's share of the borders and the gaps between boxes makes it this much taller. */
const ROW_PITCH = 1.15;

const counted = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

function foldText({ boxes, bytes }: Part & { kind: 'fold' }, cycle: number): string {
  const frames = boxes.filter(({ kind }) => kind === 'frame');
  if (frames.length === 0) return counted(bytes / 4, 'word');
  const [{ title, popped = Infinity }] = frames;
  return (
    counted(frames.length, cycle < popped ? 'frame' : 'popped frame') +
    (frames.every((frame) => frame.title === title) ? ` of ${title}` : '')
  );
}

/** One drawing of one cycle. */
export class Picture {
  readonly #film: Film;
  readonly #cycle: number;
  readonly #moment: Moment;
  readonly #onPick: (address: number) => void;
  readonly #present: Readonly<Record<Region, Nested>>;
  readonly #lately: number[];
  /** In each column, the box that the present trap used last. */
  readonly #inUse: (Box | undefined)[];
  readonly #pointers: { readonly from: HTMLElement; readonly side: Side; readonly value: Value; fresh: boolean }[] = [];
  readonly #drawn: { readonly to: HTMLElement; readonly side: Side; readonly part: Part }[] = [];

  constructor(film: Film, cycle: number, onPick: (address: number) => void) {
    this.#film = film;
    this.#cycle = cycle;
    this.#moment = film.moments[cycle - film.first];
    this.#onPick = onPick;
    this.#lately = lately(film, cycle);
    const present = film.boxes.filter(({ from, until = Infinity }) => from <= cycle && cycle < until);
    const within = (wanted: Region): Nested => nest(present.filter(({ region }) => region === wanted));
    this.#present = { stack: within('stack'), heap: within('heap'), globals: within('globals') };
    const used = isTrap(this.#moment.activity) ? lately(film, cycle, episodeAt(film, cycle)?.from) : [];
    this.#inUse = COLUMNS.map((side) => this.#outerAt(side, this.#latestIn(side, used)[0]));
  }

  /** `picked` is an address to show before all others. */
  draw(picked?: number): void {
    const roots = this.#drawRoots();
    const objects = episodeAt(this.#film, this.#cycle)?.objects ?? [];
    const [inStack, inHeap] = COLUMNS.map((side) => [
      ...(picked === undefined ? [] : [picked]),
      ...this.#latestIn(side, this.#lately),
      ...objects,
    ]);
    const { outer } = this.#present.stack;
    const all = outer.map(({ address }) => address);
    // Popped frames may lie beyond the youngest, such as the one that failed an inline check for overflow.
    const youngest = outer.find(({ popped = Infinity }) => this.#cycle < popped) ?? outer.at(0);
    const focus = inStack.find((address) => this.#outerAt('stack', address)) ?? all[0];
    const near = all.findLastIndex((address) => address <= focus);
    const around = Array.from({ length: NEIGHBOURS }, (_, i) => [all[near + i], all[near - i]]).flat();
    const stack = this.#drawColumn(
      'stack',
      [...inStack, ...(youngest ? [youngest.address] : []), ...roots],
      [...all.slice(-1), ...around, ...all.slice(0, NEIGHBOURS), ...this.#lately],
    );
    this.#drawColumn('heap', [...inHeap, ...roots, ...targetsIn(stack)], this.#lately);
    drawArrows(this.#arrows());
  }

  #outerAt(region: Region, address: number): Box | undefined {
    const { outer } = this.#present[region];
    return outer[indexHolding(outer, address)];
  }

  /** The first of these addresses that lie in a region, as far as a few boxes. */
  #latestIn(region: Region, addresses: readonly number[]): number[] {
    const seen = new Set<Box>();
    const within = addresses.filter((address) => {
      const box = this.#outerAt(region, address);
      if (box && seen.size < LATEST_BOXES) seen.add(box);
      return box && seen.has(box);
    });
    return [...new Set(within)].slice(0, LATEST_WORDS);
  }

  /** Gives the addresses that they point at, from the one that was set last. */
  #drawRoots(): number[] {
    const registers = registersNear(this.#film, this.#cycle, MOST_REGISTERS);
    const cells = this.#present.globals.outer.map(({ cells }) => cells[0]);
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
    const set = ({ cycles }: Track<Value>): number => cycles.findLast((cycle) => cycle <= this.#cycle) ?? 0;
    const roots = [...globals, ...registers].sort((a, b) => set(b.values) - set(a.values));
    return roots.flatMap(({ values }) => valueAt(values, this.#cycle)?.target ?? []);
  }

  #drawColumn(side: 'stack' | 'heap', urgent: number[], spare: number[]): Part[] {
    const { title, whenEmpty, pointer: named } = this.#film.columns[side];
    const register = this.#film.registers.find(({ name }) => name === named);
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
    const { values, bytes } = this.#film.columns[side].limit ?? {};
    const limit = values && valueAt(values, this.#cycle);
    // A collector has another use for the register of the heap's limit.
    if (!limit || !pointer || (side === 'heap' && this.#moment.activity === 'collection')) return [];
    const free = side === 'heap' ? limit.bits - pointer.bits : pointer.bits - limit.bits;
    const amount = free < MEGABYTE ? counted(free, 'byte') : `${Math.round(free / MEGABYTE)} MB`;
    const room = free < 0 ? 'passed' : `${amount} free`;
    const text = element('p', 'limit', element('span', '', `limit ${limit.text}`), element('span', '', room));
    if (bytes === undefined) return [text];
    const used = element('div', '');
    used.style.width = `${100 * Math.min(1, Math.max(0, 1 - free / bytes))}%`;
    return [text, element('div', 'gauge', used)];
  }

  #part(side: Side, part: Part): HTMLElement {
    if (part.kind === 'cell') return this.#cell(side, part.cell.name, part.cell.values, part.address);
    const to = part.kind === 'box' ? this.#box(side, part) : element('div', 'row fold');
    if (part.kind === 'fold') {
      to.append(`⋮ ${foldText(part, this.#cycle)}`);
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
    const inUse = this.#inUse.includes(box) && 'in-use';
    return element('div', ['box', box.kind, inUse, ...states], title, ...parts.map((part) => this.#part(side, part)));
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

  #boxAt(target = NaN): Box | undefined {
    const boxes = COLUMNS.flatMap((side) => {
      const box = this.#outerAt(side, target);
      return box ? [...(this.#present[side].inner.get(box) ?? []), box] : [];
    });
    return boxes.find(({ address }) => address === target);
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
      return end ? [{ from, to: end.to, sides: [side, end.side], kind, fresh, faint: end.part.kind === 'fold' }] : [];
    });
  }
}
