/** The keywords that the expander itself knows. The built-in library's scope starts with these. */
import { defineSyntaxForm, letSyntaxKeyword } from '../macros/bindings.ts';
import type { Keyword } from '../scope.ts';
import {
  beginForm,
  caseLambdaForm,
  ifForm,
  includeForm,
  lambdaForm,
  quoteForm,
  setForm,
  syntaxErrorForm,
} from './basic.ts';
import { doForm, letForm, letrecForm, letrecStarForm, letStarForm } from './binding.ts';
import { andForm, caseForm, condForm, oneArmedForm, orForm } from './conditionals.ts';
import { defineForm, defineValuesForm } from './definitions.ts';
import { condExpandForm, featuresForm, ifReachableForm } from './features.ts';
import { quasiquoteForm } from './quasiquote.ts';
import { defineRecordTypeForm } from './records.ts';

const AUXILIARIES = ['else', '=>', '_', '...', 'unquote', 'unquote-splicing', 'syntax-rules', '%declare'];

export const KEYWORDS: Readonly<Record<string, Keyword>> = {
  quote: { kind: 'expression', expand: quoteForm },
  quasiquote: { kind: 'expression', expand: quasiquoteForm },
  lambda: { kind: 'expression', expand: lambdaForm },
  'case-lambda': { kind: 'expression', expand: caseLambdaForm },
  'set!': { kind: 'expression', expand: setForm },
  if: { kind: 'expression', expand: ifForm },
  and: { kind: 'expression', expand: andForm },
  or: { kind: 'expression', expand: orForm },
  when: { kind: 'expression', expand: oneArmedForm(true) },
  unless: { kind: 'expression', expand: oneArmedForm(false) },
  cond: { kind: 'expression', expand: condForm },
  case: { kind: 'expression', expand: caseForm },
  let: { kind: 'expression', expand: letForm },
  'let*': { kind: 'expression', expand: letStarForm },
  letrec: { kind: 'expression', expand: letrecForm },
  'letrec*': { kind: 'expression', expand: letrecStarForm },
  do: { kind: 'expression', expand: doForm },
  'let-syntax': letSyntaxKeyword(false),
  'letrec-syntax': letSyntaxKeyword(true),
  '%features': { kind: 'expression', expand: featuresForm },
  '%if-reachable': { kind: 'expression', expand: ifReachableForm },
  'syntax-error': { kind: 'macro', transform: syntaxErrorForm },
  define: { kind: 'definition', define: defineForm },
  'define-values': { kind: 'definition', define: defineValuesForm },
  'define-record-type': { kind: 'definition', define: defineRecordTypeForm },
  'define-syntax': { kind: 'definition', define: defineSyntaxForm },
  begin: { kind: 'splice', splice: beginForm },
  include: { kind: 'splice', splice: includeForm(false) },
  'include-ci': { kind: 'splice', splice: includeForm(true) },
  'cond-expand': { kind: 'splice', splice: condExpandForm },
  ...Object.fromEntries(AUXILIARIES.map((name) => [name, { kind: 'auxiliary', name }])),
};
