/** The forms that bind keywords (R7RS sections 4.3.1 and 5.4). */
import { SourceError } from '../../../../source/source-error.ts';
import type { List, Syntax } from '../../reader/syntax.ts';
import { expandBody } from '../body.ts';
import { expandHead } from '../expression.ts';
import type { Definer } from '../scan.ts';
import type { Keyword, Scope, Spliced } from '../scope.ts';
import { requireDistinct, Shape } from '../shapes.ts';
import type { Task } from '../task.ts';
import { syntaxRules } from './syntax-rules.ts';

export function defineSyntaxForm(form: List, scope: Scope, definer: Definer): void {
  const shape = new Shape(form, 'keyword (syntax-rules ...)');
  const [name, specification] = shape.operands(2, 2);
  definer.declareKeyword(shape.identifier(name), transformer(specification, scope));
}

/**
 * R7RS makes the body's definitions local, and R6RS does not. Only R6RS gives a meaning to a body that ends with a
 * definition, so that one follows it.
 */
export function letSyntaxKeyword(recursive: boolean): Keyword {
  return {
    kind: 'expression',
    *expand(form, outer): Task {
      const { forms, scope } = bindKeywords(form, outer, recursive);
      const body = yield* expandBody(forms, scope, form.at);
      const defined = body.kind === 'letrec' && body.at === form.at ? body.bindings : [];
      for (const { variable } of defined) scope.compilation.unbound.noteLocalTo(form, variable.name);
      return body;
    },
    definitions(form, outer) {
      const body = bindKeywords(form, outer, recursive);
      return endsWithDefinition(body) ? body : undefined;
    },
  };
}

function bindKeywords(form: List, outer: Scope, recursive: boolean): Spliced {
  const shape = new Shape(form, '((keyword (syntax-rules ...)) ...) body ...');
  const [pairs, ...forms] = shape.operands(2);
  const bindings = shape.bindings(pairs);
  requireDistinct(bindings.map(({ name }) => name));
  const scope = outer.child();
  for (const { name, value } of bindings) scope.bind(name, transformer(value, recursive ? scope : outer));
  return { forms, scope };
}

function endsWithDefinition({ forms, scope }: Spliced): boolean {
  try {
    for (let last = forms.at(-1); last;) {
      const { form, head } = expandHead(last, scope);
      if (head?.kind !== 'splice') return head?.kind === 'definition';
      last = head.splice(form as List, scope).at(-1);
    }
  } catch (error) {
    // The body may yet give the keyword another meaning. If it does not, its expansion meets this fault again.
    if (!(error instanceof SourceError)) throw error;
  }
  return false;
}

function transformer(specification: Syntax, scope: Scope): Keyword {
  const { form, head } = expandHead(specification, scope);
  if (form.kind === 'list' && head?.kind === 'auxiliary' && head.name === 'syntax-rules')
    return syntaxRules(form, scope);
  throw new SourceError(form.at, 'only `syntax-rules` macros are supported');
}
