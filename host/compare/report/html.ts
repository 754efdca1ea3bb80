/** A comparison as one page that needs no network, no script and no other file. */
import { SETTINGS, type SettingName } from '../../options/table.ts';
import { formatValue, spell } from '../../options/text.ts';
import { printable, type Table } from '../../output/text-table.ts';
import type { Comparison } from '../comparison.ts';
import { describeSettings } from '../variations.ts';
import { drawCharts, type Chart } from './charts.ts';
import { comparisonTables, type TitledTable } from './tables.ts';

export interface PageOptions {
  /** The command that repeats the comparison. */
  readonly command?: string;
  /** By default they are drawn anew. */
  readonly charts?: readonly Chart[];
}

const STYLE = `
body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #1c2430; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
h2 { font-size: 1.15rem; margin: 2.2rem 0 0.6rem }
section { overflow-x: auto }
table { border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums }
th, td { padding: 0.25rem 0.6rem; text-align: left; vertical-align: top; border-bottom: 1px solid #e2e5ea }
th { border-bottom-color: #1c2430; vertical-align: bottom }
.number { text-align: right }
.alarm { color: #b3202f; font-weight: bold }
pre { background: #f3f5f7; padding: 0.7rem; white-space: pre-wrap; overflow-wrap: anywhere }
img { display: block; max-width: 100% }
`;

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function section(title: string, body: string): string {
  return `<section><h2>${escape(title)}</h2>\n${body}\n</section>`;
}

function tableSection({ title, columns, rows }: TitledTable): string {
  const line = (tag: string, cells: readonly string[]): string => {
    const open = ({ numeric }: Table['columns'][number]): string => `<${tag}${numeric ? ' class="number"' : ''}>`;
    return `<tr>${columns.map((column, i) => `${open(column)}${escape(printable(cells[i] ?? ''))}</${tag}>`).join('')}</tr>`;
  };
  const titles = columns.map((column) => column.title);
  return section(title, ['<table>', line('th', titles), ...rows.map((row) => line('td', row)), '</table>'].join('\n'));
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
  const names = Object.keys(SETTINGS) as SettingName[];
  const text = ({ config }: (typeof rows)[number], name: SettingName): string =>
    config![name] === null ? 'none' : formatValue(name, config![name]);
  const shared = names.filter((name) => configured.every((row) => text(row, name) === text(configured[0], name)));
  const differing = names.filter((name) => !shared.includes(name));
  const lines = configured.map((row) => [describeSettings(row.varied), ...differing.map((name) => text(row, name))]);
  return [
    {
      title: 'Configurations',
      columns: ['configuration', ...differing.map(spell)].map((title) => ({ title })),
      rows: [...new Map(lines.map((line) => [line.join('\0'), line])).values()],
    },
    {
      title: 'Settings that all runs share',
      columns: [{ title: 'option' }, { title: 'value' }],
      rows: shared.map((name) => [spell(name), text(configured[0], name)]),
    },
  ];
}

export async function htmlReport(comparison: Comparison, { command, charts }: PageOptions = {}): Promise<string> {
  const [costs, ...details] = comparisonTables(comparison);
  const verdict = comparison.sound
    ? '<p>Each program printed the same in every configuration that can run.</p>'
    : '<p class="alarm">Some runs failed or printed different output. They are among the marked rows.</p>';
  const body = [
    '<h1>Flophouse comparison</h1>',
    verdict,
    command === undefined ? '' : `<pre>${escape(command)}</pre>`,
    tableSection(costs),
    ...(charts ?? (await drawCharts(comparison))).map(chartSection),
    ...[...details, ...configurationTables(comparison)].map(tableSection),
    `<p>Flophouse ${escape(comparison.version)}</p>`,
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
