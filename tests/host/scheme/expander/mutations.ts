/** Good programs with a word or a list replaced here and there. */
import fc from 'fast-check';
import { KEYWORDS } from '../../../../host/scheme/compiler/expander/forms/keywords.ts';

const REPLACEMENTS = [...Object.keys(KEYWORDS), '', '()', '. x', 'x', '1', '"s"', '#(x)', '(x)', '(x . x)', '#0=(x)'];

export function mutations(programs: readonly string[], replacements: readonly string[] = REPLACEMENTS) {
  const edit = fc.tuple(fc.nat(), fc.constantFrom(...replacements), fc.boolean());
  const edits = fc.array(edit, { minLength: 1, maxLength: 2 });
  return fc.tuple(fc.constantFrom(...programs), edits).map(([program, changes]) => {
    for (const [choice, replacement, wholeList] of changes) {
      const places = [...program.matchAll(wholeList ? /\([^()]*\)/g : /[^\s()'`,#]+/g)];
      const place = places[choice % places.length];
      if (place) program = program.slice(0, place.index) + replacement + program.slice(place.index + place[0].length);
    }
    return program;
  });
}
