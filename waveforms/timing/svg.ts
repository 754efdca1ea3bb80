import { type Page, paginate, type Span, type TimingOptions, widthOf } from './pages.ts';
import type { Waveform } from './waveform.ts';

const FONT_SIZE = 12;
/** The advance of the common monospaced fonts is 0.6 of their size. */
const COLUMN = 0.6 * FONT_SIZE;
const ROW = 26;
const WAVE = 18;
/** Half the time that an edge takes. */
const SLOPE = 2;
const BORDER = 4;

const x = (column: number): number => Math.round(10 * column * COLUMN) / 10;

/**
 * A timing diagram for a paper: black and grey, with an even clock, and in plain shapes and text with no style sheet, so that
 * it survives conversion to PDF.
 */
export function svgWaveform(waveform: Waveform, options: TimingOptions = {}): string {
  const pages = paginate(waveform, 'all', options);
  const pageHeight = (waveform.traces.length + 2.5) * ROW;
  const width = Math.ceil(x(pages.reduce((most, page) => Math.max(most, widthOf(page)), 0))) + 2 * BORDER;
  const height = Math.max(pages.length * pageHeight - ROW / 2, 0) + BORDER;
  const font = `font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="${FONT_SIZE}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ${font}>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...pages.flatMap((page, i) => group(BORDER, i * pageHeight, drawPage(page))),
    '</svg>',
    '',
  ].join('\n');
}

function drawPage({ heading, cycles, rows }: Page): string[] {
  const clock = cycles.flatMap(({ left, right }) => [
    { label: '1', left, right: (left + right) / 2 },
    { label: '0', left: (left + right) / 2, right },
  ]);
  const bands = [
    { name: heading, shapes: cycles.map(centred) },
    { name: 'clock', shapes: [level(clock, 0)] },
    ...rows.map(({ name, kind, spans }) => ({
      name,
      shapes: kind === 'level' ? [level(spans, SLOPE)] : spans.flatMap(bus),
    })),
  ];
  const grid = cycles.map(({ left }) => `M${x(left)} ${ROW / 4}V${bands.length * ROW}`).join('');
  return [
    `<path d="${grid}" fill="none" stroke="#bbb" stroke-width="0.5" stroke-dasharray="2 2"/>`,
    ...bands.flatMap(({ name, shapes }, i) =>
      group(0, i * ROW + (ROW - WAVE) / 2, [text(name, cycles[0].left - 1, 'end'), ...shapes]),
    ),
  ];
}

function level(spans: readonly Span[], slope: number): string {
  const points = spans.flatMap(({ label, left, right }, i) => {
    const y = label === '1' ? 0 : WAVE;
    return [point(left, i > 0 ? slope : 0, y), point(right, i < spans.length - 1 ? -slope : 0, y)];
  });
  return `<polyline points="${points.join(' ')}" fill="none" stroke="#000"/>`;
}

/** A bus whose value does not matter floats, which leaves the eye to those that do. */
function bus(span: Span): string[] {
  const { label, left, right } = span;
  if (label === '') return [`<path d="M${point(left, 0, WAVE / 2)}H${x(right)}" stroke="#888"/>`];
  const side = (column: number, inward: number, from: number): string[] => [
    point(column, inward, from),
    point(column, 0, WAVE / 2),
    point(column, inward, WAVE - from),
  ];
  const points = [...side(left, SLOPE, 0), ...side(right, -SLOPE, WAVE)].join(' ');
  return [`<polygon points="${points}" fill="#f0f0f0" stroke="#000"/>`, centred(span)];
}

function point(column: number, shift: number, y: number): string {
  return `${x(column + shift / COLUMN)},${y}`;
}

function centred({ label, left, right }: Span): string {
  return text(label, (left + right) / 2, 'middle');
}

function text(content: string, column: number, anchor: 'middle' | 'end'): string {
  const escaped = content.replace(/[&<>]/g, (special) => `&#${special.charCodeAt(0)};`);
  return `<text x="${x(column)}" y="${WAVE / 2 + FONT_SIZE / 3}" text-anchor="${anchor}">${escaped}</text>`;
}

function group(right: number, down: number, content: readonly string[]): string[] {
  return [`<g transform="translate(${right} ${down})">`, ...content, '</g>'];
}
