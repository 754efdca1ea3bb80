import { expect, test } from 'vitest';
import { outputOf, runScheme } from './run-scheme.ts';

const FAULTS = [
  ['(car 5)', 'car: expected a pair, but got 5'],
  ["(cadr '(1))", 'cadr: expected a pair, but got ()'],
  ["(+ 1 'a)", '+: expected a number, but got a'],
  ['(vector-ref (vector 1 2) 2)', 'vector-ref: the index 2 is out of range for #(1 2)'],
  ['(vector-ref (vector 1 2) -1)', 'vector-ref: the index -1 is out of range for #(1 2)'],
  ["(vector-set! '(1) 0 0)", 'vector-set!: expected a vector, but got (1)'],
  ['(make-vector -1 0)', 'make-vector: expected a length from 0 to 4194303, but got -1'],
  ['(make-vector 536870911)', 'make-vector: expected a length from 0 to 4194303, but got 536870911'],
  ["(length '(1 . 2))", 'length: expected a list, but got (1 . 2)'],
  ['(5 1)', 'attempt to call a non-procedure: 5'],
  ['(two 1)', 'two takes 2 arguments, but got 1'],
  ["(apply two '(1 2 3 4 5 6 7 8 9 10))", 'two takes 2 arguments, but got 10'],
  ["(map two '(1))", 'two takes 2 arguments, but got 1'],
  ['(apply two 1)', 'apply: expected a list, but got 1'],
  ['(call-with-values (lambda () (values 1 2 3)) two)', 'two takes 2 arguments, but got 3'],
  ['(letrec ((a (list b)) (b (list 1))) a)', '`b` is used before its definition has run'],
  ['later', '`later` is used before its definition has run'],
  ['(lenght 1)', 'unbound variable `lenght`; did you mean `length`?'],
];

test('each fault is an error object that a program can catch', async () => {
  const program = `
    (define (two a b) a)
    (define (show thunk)
      (guard (e (#t (display (error-object-message e))
                    (for-each (lambda (x) (display " ") (write x)) (error-object-irritants e))))
        (thunk))
      (newline))
    ${FAULTS.map(([form]) => `(show (lambda () ${form}))`).join('\n')}
    (define later (list 1))`;
  expect((await outputOf(program)).trimEnd().split('\n')).toEqual(FAULTS.map(([, message]) => message));
});

test.for([{}, { checks: 'software', stackCache: 256 }] as const)(
  'an error names its line and callers: %o',
  async (options) => {
    const program = [
      '(define (walk n)',
      '  (if (= n 0)',
      '      (length n)',
      '      (+ 1 (walk (- n 1)))))',
      '(display "before")',
      '(display (walk 100))',
    ];
    const { status, stdout, stderr } = await runScheme(program.join('\n'), options);
    expect([status, stdout]).toEqual([70, 'before']);
    expect(stderr.split('\n')).toEqual([
      'test.scm:3:7: error: length: expected a list, but got 0',
      '    (length n)',
      '  in walk at test.scm:3:7',
      '  called from walk at test.scm:4:12 (100 times)',
      '  called from the program at test.scm:6:10',
      '',
    ]);
  },
);

test.for([
  ['(define (f n) (+ 1 (f n)))', {}],
  ['(define (f n) (+ 1 (f n)))', { checks: 'software' }],
  ['(define (f n) (f (cons n n)))', { handlers: 'software' }],
  ['(define (f n) (make-vector 100000 n))', {}],
] as const)('%s exhausts memory with %o', async ([definition, options]) => {
  const { status, stdout, stderr } = await runScheme(`${definition} (display 1) (f 0)`, { ...options, heap: 2 ** 16 });
  expect([status, stdout]).toEqual([70, '1']);
  expect(stderr).toMatch(/^test\.scm:1:\d+: error: out of memory: more than 32768 bytes/);
});

test('a heap that cannot hold a segment is refused, and the least that can is exhausted with a report', async () => {
  const program = '(define (f n) (+ 1 (f n))) (f 0)';
  await expect(runScheme(program, { strategy: 'hdb', heap: 16 << 10 })).rejects.toThrow(/raise it to at least 18K/);
  expect((await runScheme(program, { strategy: 'hdb', heap: 18 << 10 })).stderr).toMatch(/error: out of memory/);
});

test('a frame that cannot fit in the stack cache is refused', async () => {
  const names = Array.from({ length: 80 }, (_, i) => `v${i}`);
  const program = `(define (id x) x)\n(define (wide) (let (${names.map((name) => `(${name} (id 1))`).join(' ')}) (+ ${names.join(' ')})))
    (display (wide))`;
  expect(await outputOf(program, { stackCache: 1024 })).toBe('80');
  await expect(runScheme(program, { stackCache: 256 })).rejects.toThrow(
    /^test\.scm:2:1: `wide` keeps \d+ values .* raise --stack-cache$/,
  );
});

test('a literal that is too large for an object is refused with its place', async () => {
  await expect(runScheme(`(newline)\n(display "${'x'.repeat(2 ** 22)}")`)).rejects.toThrow(
    /^test\.scm:2:10: this literal needs more than 16 MB/,
  );
});
