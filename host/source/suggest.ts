import { editDistance } from '../../hdl/errors/edit-distance.ts';

/** Nobody types a longer name by hand, and comparing two takes quadratic time. */
const LONGEST = 64;

/** The candidate that `word` most likely misspells, if any is near enough. The earliest wins a tie. */
export function suggest(
  word: string,
  candidates: Iterable<string>,
  isPlausible: (candidate: string) => boolean = () => true,
): string | undefined {
  if (word.length > LONGEST) return undefined;
  let best: string | undefined;
  let bound = Math.min(3, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) >= bound) continue;
    const distance = editDistance(word, candidate);
    if (distance < bound && isPlausible(candidate)) [best, bound] = [candidate, distance];
  }
  return best;
}
