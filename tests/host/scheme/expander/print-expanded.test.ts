import { expect, it } from 'vitest';
import { core } from './front-end.ts';

it('tells apart variables that share a name', () => {
  expect(core('(lambda (x . y) (lambda x (set! y x)))')).toBe('(lambda (x . y) (lambda x.2 (set! y x.2)))');
});

it('breaks and indents what does not fit on a line', () => {
  const program = `(define (count-down from)
                     (let loop ((n from)) (if (= n 0) "the count has reached zero at long last" (loop (- n 1)))))`;
  expect(core(program).split('\n')).toEqual([
    '(define count-down',
    '  (lambda (from)',
    '    (letrec* ((loop (lambda (n) (if (= n 0) "the count has reached zero at long last" (loop (- n 1))))))',
    '      (loop from))))',
  ]);
});
