/** Finds what happens at a cycle of a film, or near it. */
import { valueAt, type Episode, type Film, type Register } from '../film.ts';

export const lastCycle = ({ first, moments }: Film): number => first + moments.length - 1;

/** Collections count too. */
export const isTrap = (activity: string): boolean => activity !== 'program' && activity !== 'check';

export function episodeAt({ episodes }: Film, cycle: number): Episode | undefined {
  return episodes.find(({ from, until }) => from <= cycle && cycle < until);
}

/** Where each trap begins, and where the program goes on after it. */
export function trapStops(film: Film): number[] {
  const stops = [film.trigger, ...film.episodes.flatMap(({ cycle, until }) => [cycle, until])];
  return stops.filter((cycle) => film.first <= cycle && cycle <= lastCycle(film)).sort((a, b) => a - b);
}

/** Those too, and each cycle that stores, fails a check, or changes a pointer that the picture has. */
export function changeStops(film: Film): number[] {
  const stores = film.moments.flatMap(({ writes, failed }, i) => (writes || failed ? film.first + i : []));
  const pointers = film.registers.flatMap(({ drawn, values: { cycles, values } }) =>
    drawn ? cycles.filter((_, i) => i > 0 && values[i].target !== undefined) : [],
  );
  const boxes = film.boxes.flatMap(({ kind, from, popped }) => (kind === 'frame' ? [from, popped ?? from] : []));
  const stops = [...trapStops(film), ...stores, ...pointers, ...boxes];
  return stops.filter((cycle) => cycle >= film.first).sort((a, b) => a - b);
}

const RECENT_CYCLES = 600;

/** The addresses that have been read or written lately, the latest first. */
export function lately({ first, moments }: Film, cycle: number, since = first): number[] {
  const recent = moments.slice(Math.max(first, since, cycle - RECENT_CYCLES) - first, cycle - first + 1);
  return recent.flatMap(({ reads = [], writes = [] }) => [...reads, ...writes]).reverse();
}

/** The registers in the picture stay the same for this many cycles together, and are chosen from those around. */
const STRETCH = 64;
const REACH = 4 * STRETCH;

/** Those that are used nearest to the middle of this stretch, or to the trigger. Pointers to the stack come first. */
export function registersNear(film: Film, cycle: number, most: number): Register[] {
  const { first, trigger, moments, instructions, registers } = film;
  const start = cycle - ((cycle - first) % STRETCH);
  const middle = start <= trigger && trigger < start + STRETCH ? trigger : start + STRETCH / 2;
  const stack = new Set(film.boxes.flatMap(({ region, address }) => (region === 'stack' ? address : [])));
  const distances = new Map<string, number>();
  const use = (name: string, at: number): void =>
    void distances.set(name, Math.min(distances.get(name) ?? Infinity, Math.abs(at - middle)));
  for (let at = Math.max(first, middle - REACH); at <= Math.min(lastCycle(film), middle + REACH); at++) {
    const index = moments[at - first].stages.at(-2) ?? undefined;
    for (const [name] of index === undefined ? [] : instructions[index].text.matchAll(/\br\d+\b/g)) use(name, at);
  }
  const rank = ({ name, drawn, values }: Register): number => {
    if (drawn !== 'when used') return drawn ? -Infinity : Infinity;
    for (const at of values.cycles.slice(1)) if (Math.abs(at - middle) <= REACH) use(name, at);
    const target = valueAt(values, middle)?.target;
    return (distances.get(name) ?? Infinity) / (target === undefined ? 1 : stack.has(target) ? STRETCH : 2);
  };
  const ranked = registers
    .map((register) => ({ register, rank: rank(register) }))
    .filter(({ rank }) => rank < Infinity);
  const chosen = ranked.sort((a, b) => a.rank - b.rank).slice(0, most);
  return registers.filter((register) => chosen.some((each) => each.register === register));
}
