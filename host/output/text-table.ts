/** Tables for a terminal and for Markdown. */

export interface Table {
  readonly columns: readonly { readonly title: string; readonly numeric?: boolean }[];
  readonly rows: readonly (readonly string[])[];
}

/** `Intl` takes almost as long to start as Node does, so whole numbers do without it. */
export function formatCount(count: number): string {
  return Number.isSafeInteger(count) ? String(count).replace(/\B(?=(\d{3})+$)/g, ',') : count.toLocaleString('en-US');
}

/** `instructionCache` reads `instruction cache`. */
export function inWords(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

/** Spells out control characters, so that a user's text cannot break a row or command the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

function aligned({ columns, rows }: Table, escape: (text: string) => string, narrowest = 0): string[][] {
  const cells = [columns.map(({ title }) => title), ...rows].map((row) => columns.map((_, i) => escape(row[i] ?? '')));
  const widths = columns.map((_, i) => cells.reduce((most, row) => Math.max(most, row[i].length), narrowest));
  return cells.map((row) =>
    row.map((cell, i) => (columns[i].numeric ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))),
  );
}

export function textTable(table: Table): string {
  return aligned(table, printable)
    .map((row) => `${row.join('  ').trimEnd()}\n`)
    .join('');
}

/** A table whose first row is like any other. */
export function textRows([first, ...rows]: Table['rows']): string {
  return textTable({ columns: first.map((title) => ({ title })), rows });
}

export function escapeMarkdown(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&~$]/g, '\\$&');
}

export function markdownTable(table: Table, escape = escapeMarkdown): string {
  const [titles, ...rows] = aligned(table, escape, 3);
  const rule = titles.map(({ length }, i) => '-'.repeat(length - 1) + (table.columns[i].numeric ? ':' : '-'));
  return [titles, rule, ...rows].map((row) => `| ${row.join(' | ')} |\n`).join('');
}
