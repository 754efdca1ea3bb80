/** Prints a table in Markdown, ready for docs/speed.md. The keys of a row are the headings. */
export function printTable(rows: readonly Readonly<Record<string, string | number>>[]): void {
  const cells = [Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map(show))];
  const widths = cells[0].map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  for (const row of cells.toSpliced(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  )) {
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
  }
  console.log();
}

/** A number gets three significant digits, or all of its whole part. */
export function show(value: string | number): string {
  if (typeof value === 'string') return value;
  return value >= 100 || Number.isInteger(value) ? value.toFixed(0) : value.toPrecision(3);
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
