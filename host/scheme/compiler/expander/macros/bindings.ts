/** The forms that bind keywords (R7RS sections 4.3.1 and 5.4). */
import { SourceError } from '../../../../source/source-error.ts';
import type { List, Syntax } from '../../reader/syntax.ts';
import { expandBody } from '../body.ts';
import { expandHead } from '../expression.ts';
import type { Definer } from '../scan.ts';
import type { Keyword, Scope } from '../scope.ts';
import { requireDistinct, Shape } from '../shapes.ts';
import type { Task } from '../task.ts';
import { syntaxRules } from './syntax-rules.ts';

export function defineSyntaxForm(form: List, scope: Scope, definer: Definer): void {
  const shape = new Shape(form, 'keyword (syntax-rules ...)');
  const [name, specification] = shape.operands(2, 2);
  definer.declareKeyword(shape.identifier(name), transformer(specification, scope));
}

export function letSyntaxForm(recursive: boolean): (form: List, scope: Scope) => Task {
  return (form, outer) => {
    const shape = new Shape(form, '((keyword (syntax-rules ...)) ...) body ...');
    const [pairs, ...body] = shape.operands(2);
    const bindings = shape.bindings(pairs);
    requireDistinct(bindings.map(({ name }) => name));
    const scope = outer.child();
    for (const { name, value } of bindings) scope.bind(name, transformer(value, recursive ? scope : outer));
    return expandBody(body, scope, form.at);
  };
}

function transformer(specification: Syntax, scope: Scope): Keyword {
  const { form, head } = expandHead(specification, scope);
  if (form.kind === 'list' && head?.kind === 'auxiliary' && head.name === 'syntax-rules')
    return syntaxRules(form, scope);
  throw new SourceError(form.at, 'only `syntax-rules` macros are supported');
}
