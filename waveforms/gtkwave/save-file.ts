/** GTKWave's save files, and the filter files through which it shows names in place of numbers. */
import { vcdName } from '../vcd/header.ts';
import { CYCLE_TIME } from '../vcd/writer.ts';

export interface ShownSignal<Filter = string> {
  /** From the top module down. */
  readonly path: readonly string[];
  readonly width: number;
  readonly alias: string;
  /** In a save file, the absolute path of a filter file. */
  readonly filter?: Filter;
}

export interface Group<Filter = string> {
  /** Without one, the signals stand alone. */
  readonly name?: string;
  readonly signals: readonly ShownSignal<Filter>[];
  readonly closed?: boolean;
}

export interface SaveFile {
  /** Both absolute. If the save file is later found elsewhere, GTKWave moves every other path along with it. */
  readonly path: string;
  readonly dump: string;
  readonly groups: readonly Group[];
  /** The cycle at the left edge of the window. */
  readonly firstShown: number;
  readonly markers: readonly { readonly cycle: number; readonly name: string }[];
}

/** A marker is one of the letters. */
export const MOST_MARKERS = 26;

const FLAGS = {
  hexadecimal: 0x22,
  binary: 0x28,
  blank: 0x200,
  filtered: 0x2000,
  hidden: 0x1000,
  closed: 0x400000,
  opensGroup: 0x800000,
  closesGroup: 0x1000000,
} as const;

const WINDOW = { width: 1800, height: 860, namesWidth: 150 } as const;

/** Room for an instruction and its operands. */
const PIXELS_PER_CYCLE = 112;

/** At a zoom of 0 a unit of time takes this many pixels, and each step down halves that. */
const PIXELS_AT_NO_ZOOM = 200;

export function saveFileText({ path, dump, groups, firstShown, markers }: SaveFile): string {
  const zoom = Math.log2(PIXELS_PER_CYCLE / CYCLE_TIME / PIXELS_AT_NO_ZOOM);
  const times = Array.from({ length: MOST_MARKERS }, (_, i) => markers.at(i)?.cycle);
  const filters = [...new Set(groups.flatMap(({ signals }) => signals.flatMap(({ filter }) => filter ?? [])))];
  return [
    `[dumpfile] "${dump}"`,
    `[savefile] "${path}"`,
    `[timestart] ${firstShown * CYCLE_TIME}`,
    `[size] ${WINDOW.width} ${WINDOW.height}`,
    `*${zoom.toFixed(6)} -1 ${times.map((cycle) => (cycle === undefined ? -1 : cycle * CYCLE_TIME)).join(' ')}`,
    ...markers.slice(0, MOST_MARKERS).map(({ name }, i) => `[markername] ${String.fromCharCode(65 + i)}${plain(name)}`),
    `[signals_width] ${WINDOW.namesWidth}`,
    '[sst_expanded] 0',
    ...groups.flatMap((group) => groupLines(group, filters)),
    '',
  ].join('\n');
}

function groupLines({ name, signals, closed }: Group, filters: readonly string[]): string[] {
  const flags = (...bits: number[]): string => `@${bits.reduce((all, bit) => all | bit).toString(16)}`;
  const edge = FLAGS.blank | (closed ? FLAGS.closed : 0);
  const traces = signals.flatMap(({ path, width, alias, filter }) => [
    filter ? flags(FLAGS.hexadecimal, FLAGS.filtered) : flags(width > 1 ? FLAGS.hexadecimal : FLAGS.binary),
    ...(filter ? [`^${filters.indexOf(filter) + 1} ${filter}`] : []),
    // GTKWave filters only vectors. With `#` it makes one of a single bit.
    `${filter && width === 1 ? '#' : '+'}{${plain(alias)}} ${path.map(vcdName).join('.')}${width > 1 ? `[${width - 1}:0]` : ''}`,
  ]);
  if (name === undefined) return traces;
  const title = `-${plain(name)}`;
  const closing = flags(edge, FLAGS.closesGroup, closed ? FLAGS.hidden : 0);
  return [flags(edge, FLAGS.opensGroup), title, ...traces, closing, title];
}

export interface Translation {
  readonly value: number;
  readonly text: string;
  /** An X11 name, for the background. */
  readonly colour?: string;
}

/** GTKWave looks up the digits that it would have shown, so they must have the signal's full width. */
export function filterText(width: number, translations: readonly Translation[]): string {
  const lines = translations.map(({ value, text, colour = text.startsWith('?') ? 'black' : undefined }) => {
    const digits = value.toString(16).padStart(Math.ceil(width / 4), '0');
    return `${digits.toUpperCase()} ${colour ? `?${colour}?` : ''}${plain(text)}\n`;
  });
  return lines.join('');
}

/** Both formats go by lines, and a line of a save file can name a program to run. */
function plain(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}
