/** Reads the `%declare` forms at the head of a clause. Only the built-in library has that keyword. */
import { ACTIVITIES, LABEL } from '../../../../hdl/processor/architecture/traps.ts';
import { quoted, SourceError } from '../../../source/source-error.ts';
import type { Declarations } from '../expanded/declarations.ts';
import type { Identifier, Syntax } from '../reader/syntax.ts';
import type { Scope } from './scope.ts';
import { Shape } from './shapes.ts';

const FLAGS = [
  'inline',
  'associative',
  'tail',
  'never-returns',
  'new-result',
  'pure',
  'counted',
  'all-registers',
] as const;

export function takeDeclarations(forms: readonly Syntax[], scope: Scope): { declared: Declarations; body: Syntax[] } {
  const declared: Declarations = {};
  let count = 0;
  for (const form of forms) {
    if (form.kind !== 'list' || !scope.isAuxiliary(form.items[0], '%declare')) break;
    const shape = new Shape(form, 'name [argument]');
    const [{ name, at }, argument] = shape.operands(1, 2).map((part) => shape.identifier(part));
    const flag = FLAGS.find((known) => known === name);
    if (flag && !argument) declared[flag] = true;
    else if (name === 'operator' && argument) declared.operator = argument.name;
    else if (name === 'handler' && argument) declared.handler = activityLabel(argument);
    else
      throw new SourceError(at, `${quoted(name)} is not a declaration that takes ${argument ? 'an' : 'no'} argument`);
    count++;
  }
  return { declared, body: forms.slice(count) };
}

function activityLabel({ name, at }: Identifier): number {
  const index = name === 'inherited' ? LABEL.inherited : ACTIVITIES.findIndex((activity) => activity === name);
  if (index < 0) throw new SourceError(at, `${quoted(name)} is not an activity that the counters know`);
  return index;
}
