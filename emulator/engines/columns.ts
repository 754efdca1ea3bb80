/** The paths to record, none wider than a word, and the place of each in a row. */
export function columns<Name extends string>(
  named: Readonly<Record<Name, string>>,
): { paths: string[]; at: Readonly<Record<Name, number>> } {
  const at = Object.fromEntries(Object.keys(named).map((name, i) => [name, i])) as Record<Name, number>;
  return { paths: Object.values(named), at };
}
