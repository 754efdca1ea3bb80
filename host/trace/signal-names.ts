/** Finds signals by the names and patterns that a user types. */
import { UserError } from '../../hdl/errors/user-error.ts';
import type { Enumeration, Netlist } from '../../hdl/language/netlist/netlist.ts';
import { pathOf } from '../../hdl/language/netlist/paths.ts';
import { quoted } from '../source/source-error.ts';
import { suggest } from '../source/suggest.ts';

export interface SignalFormat {
  readonly width: number;
  readonly signed: boolean;
  readonly enumeration?: Enumeration;
}

export type Signals = ReadonlyMap<string, SignalFormat>;

export function signalsOf(netlist: Netlist): Signals {
  return new Map(
    netlist.signals.map((signal) => [pathOf(netlist, signal), { ...signal, width: netlist.cells[signal.cell].width }]),
  );
}

/** A pattern matches a path, or an instance or struct that holds it. A `*` stands for any characters. */
export function matching(patterns: readonly string[], paths: readonly string[]): string[] {
  const found = patterns.flatMap((pattern) => {
    const some = paths.filter((path) => prefixesOf(path).some((prefix) => matches(pattern, prefix)));
    if (some.length > 0) return some;
    throw new UserError(
      `--signals: nothing matches ${quoted(pattern)}${suggestions(pattern, paths.flatMap(prefixesOf))}`,
    );
  });
  return [...new Set(found)];
}

function prefixesOf(path: string): string[] {
  return path.split('.').map((_, i, steps) => steps.slice(0, i + 1).join('.'));
}

function matches(pattern: string, text: string): boolean {
  const [head, ...pieces] = pattern.split('*');
  const tail = pieces.pop();
  if (tail === undefined) return text === head;
  let at = head.length;
  for (const piece of pieces) {
    at = text.indexOf(piece, at) + piece.length;
    if (at < piece.length) return false;
  }
  return text.startsWith(head) && text.endsWith(tail) && at + tail.length <= text.length;
}

const MOST_SUGGESTIONS = 3;

/** The right name without its scope is as likely as a misspelling, so names are compared by their last steps. */
export function suggestions(wanted: string, paths: readonly string[]): string {
  const steps = wanted.replaceAll('*', '').split('.').filter(Boolean);
  for (let length = steps.length; length > 0; length--) {
    const tailOf = (path: string): string => path.split('.').slice(-length).join('.');
    const tails = new Set(paths.map(tailOf));
    const tail = steps.slice(-length).join('.');
    const near = tails.has(tail) ? tail : suggest(tail, tails);
    if (near === undefined) continue;
    const found = [...new Set(paths.filter((path) => tailOf(path) === near))].sort((a, b) => a.length - b.length);
    return `; did you mean ${found.slice(0, MOST_SUGGESTIONS).map(quoted).join(' or ')}?`;
  }
  return '';
}
