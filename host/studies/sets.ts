/** Which programs a study runs over: the user's, the outside ones, or for want of those the package's own. */
import type { Laboratory } from './laboratory.ts';
import { kindOf, OUTSIDE_NAMES, outsideProgram } from './outside.ts';
import { benchmarks, KINDS, shipped, type Kind, type Program } from './programs.ts';
import { hasStalin, HOW_TO_GET_STALIN } from './stalin.ts';

/** Programs that have one mean. */
export interface Group {
  readonly title: string;
  /** How a sentence names them. */
  readonly phrase: string;
  readonly programs: readonly Program[];
  /** Those on which the best configurations for it are chosen. */
  readonly training: readonly Program[];
}

/** A set, and what a reader must be told of it. */
interface Chosen<T> {
  readonly members: readonly T[];
  readonly notes: readonly string[];
}

function withoutStalin<T>({ options }: Laboratory, members: readonly T[], which: string): Chosen<T> {
  const note = `The outside programs are missing, so these are ${which}. To get them, ${HOW_TO_GET_STALIN}.`;
  options.onWarning?.(note);
  return { members, notes: [note] };
}

function counted({ length }: readonly Program[], kind?: Kind): string {
  return [length, kind, length === 1 ? 'program' : 'programs'].filter(Boolean).join(' ');
}

/** Only one of the outside programs is control-heavy, so the shipped ones of that kind stand beside it. */
export function groups(laboratory: Laboratory): Chosen<Group> {
  const { given } = laboratory;
  if (given) {
    const phrase = `your ${counted(given)}`;
    return { members: [{ title: 'your programs', phrase, programs: given, training: given }], notes: [] };
  }
  const own = (kind: Kind): Group => {
    const programs = shipped(kind);
    return { title: `${kind}, shipped`, phrase: `our own ${counted(programs, kind)}`, programs, training: programs };
  };
  if (!hasStalin()) return withoutStalin(laboratory, KINDS.map(own), 'the shipped ones');
  const outside = (kind: Kind): Group => {
    const programs = OUTSIDE_NAMES.filter((name) => kindOf(name) === kind).map((name) => outsideProgram(name));
    const phrase = `${counted(programs, kind)} that we did not write`;
    return { title: `${kind}, outside`, phrase, programs, training: shipped(kind) };
  };
  return { members: [...KINDS.map(outside), own('control-heavy')], notes: [] };
}

/** Those of a paper's programs that `stalin` has. */
export function papersPrograms(
  laboratory: Laboratory,
  names: readonly string[],
  size: 'cut' | 'whole' = laboratory.full ? 'whole' : 'cut',
): Chosen<Program> {
  if (laboratory.given) return { members: laboratory.given, notes: [] };
  if (!hasStalin()) return withoutStalin(laboratory, benchmarks(), 'the microbenchmarks');
  const members = names.filter((name) => OUTSIDE_NAMES.includes(name)).map((name) => outsideProgram(name, size));
  return { members, notes: [] };
}

/** A paper's rows for these programs, if it has one for each. If not, the nearest thing is all of its rows. */
export function papersRows<Row>(paper: ReadonlyMap<string, Row>, programs: readonly Program[]): Row[] {
  const rows = programs.flatMap(({ name }) => (paper.has(name) ? [paper.get(name)!] : []));
  return rows.length === programs.length ? rows : [...paper.values()];
}
