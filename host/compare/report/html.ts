/** A comparison as one page that needs no network, no script and no other file. */
import { SETTINGS } from '../../options/table.ts';
import { formatValue, spell } from '../../options/text.ts';
import { sum, type Cause } from '../../run/statistics.ts';
import { inWords, printable, type Table } from '../../output/text-table.ts';
import type { Comparison } from '../comparison.ts';
import { describeSettings } from '../../options/variations.ts';
import { COLOURS, drawCharts, type Chart } from './charts.ts';
import { conclusions, soundness } from './conclusion.ts';
import { causesSeen, comparisonTables, provenance, type TitledTable } from './tables.ts';

export interface PageOptions {
  /** The command that repeats the comparison. */
  readonly command?: string;
  /** By default they are drawn anew. */
  readonly charts?: readonly Chart[];
}

const STYLE = `
body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #1c2430; max-width: 72rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h2 { font-size: 1.15rem; margin: 2.2rem 0 0.6rem }
.conclusion { font-size: 1.1rem; max-width: 56rem }
table { border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums }
th, td { padding: 0.25rem 0.6rem; text-align: left; vertical-align: top; border-bottom: 1px solid #e2e5ea }
th { border-bottom-color: #1c2430; vertical-align: bottom }
table + table { margin-top: 1.2rem }
.long { overflow-wrap: anywhere; min-width: 11em }
.number { text-align: right }
.alarm { color: #b3202f; font-weight: bold }
pre { background: #f3f5f7; padding: 0.7rem; white-space: pre-wrap; overflow-wrap: anywhere }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.2rem 1rem; font-size: 13.5px }
dt { border-left: 0.9rem solid; padding-left: 0.5rem }
dd { margin: 0 }
img { display: block; max-width: 100% }
`;

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function section(title: string, body: string): string {
  return `<section><h2>${escape(title)}</h2>\n${body}\n</section>`;
}

/** The characters of a table that fit a window of 1,024 pixels, counting three for the space between columns. */
const PAGE_CHARACTERS = 115;

/** A word that is longer than this may be broken anywhere. */
const LONG_WORD = 20;

const longestWord = (text: string): number => text.split(' ').reduce((most, { length }) => Math.max(most, length), 0);

function tableSection(table: TitledTable): string {
  return section(table.title, inParts(table).map(tableElement).join('\n'));
}

/** Words wrap, and columns that still do not fit go on in another table, after the leading ones again. */
function inParts({ leading, columns, rows }: TitledTable): Table[] {
  const narrowest = (text = ''): number => Math.min(longestWord(text), LONG_WORD) + 3;
  const widths = columns.map(({ title }, i) =>
    rows.reduce((most, row) => Math.max(most, narrowest(row[i])), narrowest(title)),
  );
  const all = [...columns.keys()];
  const parts = [all.slice(0, leading + 1)];
  for (const i of all.slice(leading + 1)) {
    const last = parts.at(-1)!;
    if (sum([...last, i].map((column) => widths[column])) <= PAGE_CHARACTERS) last.push(i);
    else parts.push([...all.slice(0, leading), i]);
  }
  return parts.map((part) => ({
    columns: part.map((i) => columns[i]),
    rows: rows.map((row) => part.map((i) => row[i])),
  }));
}

function tableElement({ columns, rows }: Table): string {
  const cell = (tag: string, text: string, numeric = false): string => {
    const classes = [numeric && 'number', longestWord(text) > LONG_WORD && 'long'].filter(Boolean).join(' ');
    return `<${tag}${classes && ` class="${classes}"`}>${escape(text)}</${tag}>`;
  };
  const line = (tag: string, cells: readonly string[]): string =>
    `<tr>${columns.map(({ numeric }, i) => cell(tag, printable(cells[i] ?? ''), numeric)).join('')}</tr>`;
  const titles = columns.map((column) => column.title);
  return ['<table>', line('th', titles), ...rows.map((row) => line('td', row)), '</table>'].join('\n');
}

const CAUSE_MEANINGS: Readonly<Record<Cause, string>> = {
  program: 'An instruction of the program or its library completes. Type checks and allocation are among them.',
  interlock: "The program waits for an earlier instruction's result.",
  branch: 'The pipeline refills after a branch of the program.',
  multicycle: 'A multiply, a divide, or a multiple or misaligned access of the program goes on.',
  instructionCache: 'The program, or a check in it, waits for the instruction cache.',
  dataCache: 'The program, or a check in it, waits for the data cache.',
  systemCall: "The core stops for a system call. The host's own work takes no cycle.",
  check: 'Software makes a check that the coprocessor could make.',
  eviction: 'Objects move from the stack to the heap, because they are about to outlive their frame.',
  forwarding: 'A pointer to an evicted object is followed to its copy.',
  overflow: 'A full stack cache is spilled to the heap.',
  underflow: 'An empty stack cache is refilled.',
  capture: 'A continuation is captured.',
  throw: 'A continuation is reinstated.',
  collection: 'Garbage is collected.',
};

function causeSection(causes: readonly Cause[]): string {
  const entries = causes.map(
    (cause) =>
      `<dt style="border-color: ${COLOURS[cause]}">${inWords(cause)}</dt><dd>${escape(CAUSE_MEANINGS[cause])}</dd>`,
  );
  const rule =
    '<p>Every cycle has exactly one cause. The work of a handler or of the collector includes its own waits.</p>';
  return section('What the causes mean', [rule, '<dl>', ...entries, '</dl>'].join('\n'));
}

/** As an image, a chart can neither run a script nor clash with another's identifiers. */
function chartSection({ name, title, svg }: Chart): string {
  const address = `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`;
  const link = `<a download="${escape(name)}.svg" href="${address}">Save as SVG</a>`;
  return section(title, `<img alt="${escape(title)}" src="${address}">\n${link}`);
}

/** The value of every setting: once for those that all runs share, and by configuration for the others. */
function configurationTables({ rows }: Comparison): TitledTable[] {
  const configured = rows.filter(({ config }) => config);
  // A machine's parts add options of their own, which the machines beside it lack.
  const names = [...new Set([SETTINGS, ...configured.map(({ config }) => config!)].flatMap(Object.keys))];
  const text = ({ config }: (typeof rows)[number], name: string): string => {
    const value: unknown = Object.getOwnPropertyDescriptor(config, name)?.value;
    return value === undefined ? '' : value === null ? 'none' : formatValue(name, value);
  };
  const shared = names.filter((name) => configured.every((row) => text(row, name) === text(configured[0], name)));
  const differing = names.filter((name) => !shared.includes(name));
  const lines = configured.map((row) => [describeSettings(row.varied), ...differing.map((name) => text(row, name))]);
  return [
    {
      title: 'Configurations',
      leading: 1,
      columns: ['configuration', ...differing.map(spell)].map((title) => ({ title })),
      rows: [...new Map(lines.map((line) => [line.join('\0'), line])).values()],
    },
    {
      title: 'Settings that all runs share',
      leading: 1,
      columns: [{ title: 'option' }, { title: 'value' }],
      rows: shared.map((name) => [spell(name), text(configured[0], name)]),
    },
  ];
}

export async function htmlReport(comparison: Comparison, { command, charts }: PageOptions = {}): Promise<string> {
  const [costs, ...details] = comparisonTables(comparison);
  const [first, ...others] = (charts ?? (await drawCharts(comparison))).map(chartSection);
  const causes = causesSeen(comparison);
  const body = [
    '<h1>Flophouse comparison</h1>',
    ...conclusions(comparison).map((text) => `<p class="conclusion">${escape(printable(text))}</p>`),
    `<p${comparison.sound ? '' : ' class="alarm"'}>${escape(soundness(comparison))}</p>`,
    tableSection(costs),
    first ?? '',
    causes.length > 0 ? causeSection(causes) : '',
    ...others,
    ...[...details, ...configurationTables(comparison)].map(tableSection),
    command === undefined ? '' : section('To repeat it', `<pre>${escape(command)}</pre>`),
    `<p>${escape(printable(provenance(comparison)))}</p>`,
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Flophouse comparison</title>
<style>${STYLE}</style>
</head>
<body>
${body.join('\n')}
</body>
</html>
`;
}
