import { describe, expect, it } from 'vitest';
import { core, expand, refusal, run } from './front-end.ts';

const times = (count: number, piece: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => piece(i)).join(' ');

describe('a macro that never ends', () => {
  it.each([
    ['in place', '((_ x) (m x))', 'grows too large'],
    ['among definitions', '((_ x) (begin (define t x) (m x)))', 'grows too large'],
    ['inside its own result', '((_ x) (list (m x)))', 'nests more than 4,096 levels deep'],
    ['doubling its operands', '((_ x ...) (m x ... x ...))', 'grows too large'],
    ['doubling a tree', '((_ x) (m (x x)))', 'nests more than 1,000 levels deep'],
  ])('is refused at its use: %s', (_, rule, symptom) => {
    expect(refusal(`(define-syntax m (syntax-rules () ${rule}))\n(m 1)`)).toBe(
      `a.scm:2:2: the expansion of \`m\` never ends, or ${symptom}`,
    );
  });

  it.each(["'x", '`x'])('includes one that ends with an enormous %s', (result) => {
    const macro = `(define-syntax m (syntax-rules () ((_ x) ${result}) ((_ x n . r) (m (x x) . r))))`;
    expect(refusal(`${macro}\n(m ${'1 '.repeat(60)})`)).toMatch(/^a.scm:2:2: .* grows too large$/);
  });

  it('includes circular code', () => {
    expect(refusal('#0=(list #0#)')).toMatch(/^a.scm:1:\d+: the expansion of this form never ends/);
  });
});

describe('deep source', () => {
  it.each([
    ['(list ', ')'],
    ['(lambda () ', ')'],
    ['(let loop () 1 ', ')'],
    ['(do () (#t) ', ')'],
    ['(define (f) ', ' 1)'],
    ['(delay ', ')'],
  ])('expands and prints 998 levels of %s', (open, close) => {
    expect(core(`${open.repeat(998)}'deepest${close.repeat(998)}`)).toContain("'deepest");
  });

  it('matches and builds patterns and templates near the limit', () => {
    const wrap = (inside: string) => '('.repeat(990) + inside + ')'.repeat(990);
    expect(run(`(define-syntax m (syntax-rules () ((_ ${wrap('x')}) \`${wrap('x')}))) (m ${wrap('1')})`)).toBe(
      wrap('1'),
    );
  });
});

describe('long source', () => {
  it.each([
    ['a quoted list', `'(${'1 '.repeat(150_000)})`],
    ['a call', `(list ${'1 '.repeat(150_000)})`],
    ['a body', `(let () ${times(10_000, (i) => `(define x${i} 1) x${i}`)})`],
    ['and', `(and ${'1 '.repeat(20_000)})`],
    ['or', `(or ${'1 '.repeat(20_000)})`],
    ['the data of a case', `(case 1 ((${times(20_000, String)}) 1))`],
    ['a quasiquotation', `\`(${',1 '.repeat(20_000)})`],
    ['cond', `(cond ${'(1 2) '.repeat(5000)})`],
    ['case', `(case 1 ${'((1) 2) '.repeat(5000)})`],
    ['let*', `(let* (${'(x (list)) '.repeat(4000)}) x)`],
  ])('expands %s', (_, program) => expect(expand(program).program.forms).toHaveLength(1));

  it('keeps the meaning of the forms that it regroups', () => {
    expect(run(`(list (and ${times(99, String)}) (or ${'#f '.repeat(70)} 1 2 (car 0)))`)).toBe('(98 1)');
    expect(run(`\`(${times(50, (i) => `,${i} ,@(list 'x)`)} . end)`)).toBe(`(${times(50, (i) => `${i} x`)} . end)`);
  });

  it('refuses what would be too deep', () => {
    expect(refusal(`(let* (${'(x 1) '.repeat(20_000)}) x)`)).toMatch(
      /^a.scm:1:\d+: .* nests more than 4,096 levels deep once expanded/,
    );
  });
});
