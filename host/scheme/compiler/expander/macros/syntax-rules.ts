/** Macros by example (R7RS section 4.3.2). */
import { quoted, SourceError } from '../../../../source/source-error.ts';
import { drop, NestingError, type Identifier, type List, type Syntax } from '../../reader/syntax.ts';
import { keyOf, type Keyword, type Scope } from '../scope.ts';
import { Shape } from '../shapes.ts';
import { Matcher } from './match.ts';
import { compilePattern, type PatternVariables, type Vocabulary } from './pattern.ts';
import { compileTemplate } from './template.ts';
import { Transcriber } from './transcribe.ts';

/** What one use costs, in the budget's steps, besides its matching and building. */
const STEPS_PER_USE = 16;

export function syntaxRules(specification: List, home: Scope): Keyword {
  const { budget, builtIns } = home.compilation;
  budget.spend(specification.size);
  const shape = new Shape(specification, '[ellipsis] (literal ...) ((_ pattern ...) template) ...');
  const ellipsis = specification.items[1]?.kind === 'identifier' ? specification.items[1] : undefined;
  const [literalList, ...clauses] = ellipsis ? shape.operands(2).slice(1) : shape.operands(1);
  const literals = new Set(shape.list(literalList).map((literal) => keyOf(shape.identifier(literal))));
  // The two are known by their bindings, but work without having been imported.
  const means = (identifier: Identifier, name: string): boolean =>
    home.lookup(identifier) ? home.isAuxiliary(identifier, name) : identifier.name === name;
  const vocabulary: Vocabulary = {
    literals,
    isEllipsis: (syntax) =>
      syntax?.kind === 'identifier' &&
      !literals.has(keyOf(syntax)) &&
      (ellipsis ? keyOf(syntax) === keyOf(ellipsis) : means(syntax, '...')),
    // Programs often name an unused variable `_`, and a pattern in its scope still means the wildcard.
    isWildcard: (identifier) => identifier.name === '_' || means(identifier, '_'),
  };
  const rules = clauses.map((clause) => {
    const [head, template] = shape.list(clause, 2, 2);
    if (head.kind !== 'list' || head.items.length === 0) throw shape.malformed(head);
    const variables: PatternVariables = new Map();
    const pattern = compilePattern(drop(head, 1), vocabulary, variables);
    return { pattern, template: compileTemplate(template, vocabulary, variables) };
  });
  const isBuiltIn = home.top === builtIns.scope;

  const transform = (use: List, scope: Scope): Syntax => {
    const keyword = use.items[0] as Identifier;
    if (typeof keyOf(keyword) === 'string') budget.suspect = keyword;
    budget.spend(STEPS_PER_USE + use.items.length);
    const operands = drop(use, 1);
    for (const { pattern, template } of rules) {
      const matches = new Matcher(home, scope).match(pattern, operands);
      if (!matches) continue;
      try {
        return new Transcriber(home, use.at, isBuiltIn).transcribe(template, matches);
      } catch (error) {
        throw error instanceof NestingError ? budget.runaway('nests more than 1,000 levels deep') : error;
      }
    }
    throw new SourceError(use.at, `this use of ${quoted(keyword.name)} matches none of its patterns`);
  };
  return { kind: 'macro', transform };
}
