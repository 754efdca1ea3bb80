/** Choices made at expansion time, by feature (R7RS section 4.2.1) or by what the program can reach. */
import { SourceError } from '../../../../source/source-error.ts';
import { constant, unspecified } from '../../expanded/constructors.ts';
import type { Expression } from '../../expanded/expressions.ts';
import { listDatum } from '../../data/datum.ts';
import type { List, Syntax } from '../../reader/syntax.ts';
import { expand } from '../expression.ts';
import type { Scope } from '../scope.ts';
import { headName, Shape } from '../shapes.ts';
import type { Expansion } from '../task.ts';

export function condExpandForm(form: List, scope: Scope): readonly Syntax[] {
  const { budget, features, libraries } = scope.compilation;
  const shape = new Shape(form, '(requirement form ...) ...');
  const holds = (requirement: Syntax): boolean => {
    budget.spend(1);
    if (requirement.kind === 'identifier') return requirement.name === 'else' || features.has(requirement.name);
    switch (headName(requirement)) {
      case 'and':
        return shape.list(requirement).slice(1).every(holds);
      case 'or':
        return shape.list(requirement).slice(1).some(holds);
      case 'not':
        return !holds(shape.list(requirement, 2, 2)[1]);
      case 'library':
        return libraries.has(shape.list(requirement, 2, 2)[1]);
      default:
        throw new SourceError(
          requirement.at,
          'a requirement is a feature, or a use of `and`, `or`, `not` or `library`',
        );
    }
  };
  const clauses = shape.operands(0).map((clause) => shape.list(clause, 1));
  return clauses.find(([requirement]) => holds(requirement))?.slice(1) ?? [];
}

/** `(%features)` is the constant list of features. */
export function featuresForm(form: List, scope: Scope): Expression {
  new Shape(form, '').operands(0, 0);
  return constant(listDatum([...scope.compilation.features].map((name) => ({ kind: 'symbol', name }))), form.at);
}

/** `(%if-reachable name then else)` is `then` just when the library's definition of `name` is in the program. */
export function ifReachableForm(form: List, scope: Scope): Expansion {
  const shape = new Shape(form, 'name then else');
  const [name, then, otherwise] = shape.operands(3, 3);
  const { chooseArm } = scope.compilation.builtIns;
  if (!chooseArm) throw new SourceError(form.at, '`%if-reachable` works only in the definitions of the library');
  const meaning = scope.lookup(shape.identifier(name));
  const arm = meaning?.kind === 'variable' ? chooseArm(meaning.variable) : 'else';
  return arm === 'undecided' ? unspecified(form.at) : expand(arm === 'then' ? then : otherwise, scope);
}
