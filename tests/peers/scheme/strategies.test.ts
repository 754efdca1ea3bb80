/** Every strategy on threads, one-shot continuations, coroutines and errors, here and under qemu-ppc. */
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { build } from '../../../host/program/compile-source.ts';
import { TARGET_CHOICES } from '../../../host/scheme/compiler/target.ts';
import { exampleText } from '../../host/scheme/cases.ts';
import { outputOf, runScheme, STRATEGY_MIXES } from '../../host/scheme/run-scheme.ts';
import { runUnderQemu, toolOutput } from '../tools.ts';

/** Small enough that frames overflow and the collector runs in the midst of everything. */
const SMALL = { stackCache: 512, heap: 2 ** 16 } as const;

const exampleFile = (name: string) =>
  fileURLToPath(new URL(`../../../examples/continuations/${name}.scm`, import.meta.url));

/** Each example in a scope of its own, so that one compilation serves all. */
const EXAMPLES = [
  ['loop1', 'done\n', '100000', '2000'],
  ['loop2', 'done\n', '100000', '2000'],
  ['ctak', '5\n', '18 12 6', '12 8 4'],
  ['cofib', '144\n', 'argument 15', 'argument 12'],
  ...['hooks', 'callcc', 'flatten'].map((way) => [`fringe-${way}`, '(#t #f #f)\n', 'pairs 2000', 'pairs 300']),
  ['map2', '(0 1 4 9 100)\n(0 1 4 9 100)\n(16 9 100)\n', '', ''],
].map(([name, output, large, small]) => ({
  text: `(let () ${exampleText(`continuations/${name}`).replace(large, small)})`,
  output,
}));

const ALL_EXAMPLES = { file: exampleFile('all'), text: EXAMPLES.map(({ text }) => text).join('\n') };

const CONTROL = `
  (define (show . items) (write items) (newline))
  (define (message-of thunk) (guard (e ((error-object? e) (error-object-message e))) (thunk)))
  (define (deep n thunk) (if (= n 0) (thunk) (+ 1 (deep (- n 1) thunk))))
  (define (churn) (do ((i 0 (+ i 1))) ((= i 40) 0) (set! junk (make-vector 250 i))))
  (define junk #f)

  ;; One-shot: an escape, a second call, and frames that a collection moves while they wait.
  (show (deep 100 (lambda () (call/1cc (lambda (k) (deep 100 (lambda () (churn) (k 1))))))))
  (show (message-of (lambda () (let ((k (call/1cc (lambda (k) (k k))))) (k k)))))
  (show (call-with-values (lambda () (call/1cc (lambda (k) (k 1 2)))) list))

  ;; Promotion: a full continuation is used three times, through two one-shot ones.
  (let ((again #f) (results '()))
    (let ((sum (deep 70 (lambda ()
                          (call/1cc (lambda (outer)
                                      (deep 20 (lambda ()
                                                 (call/1cc (lambda (inner)
                                                             (+ 5 (call/cc (lambda (k) (set! again k) 0)))))))))))))
      (set! results (cons sum results))
      (churn)
      (if (< (length results) 3) (again (length results)) (show results))))

  ;; Threads that yield take turns, and one that is spawned goes last in the queue.
  (define trail '())
  (define (note! item) (set! trail (cons item trail)))
  (define (trail!) (let ((items (reverse trail))) (set! trail '()) items))
  (define (stepper name) (lambda () (note! name) (yield) (note! name)))
  (run-threads 1000 (lambda () (spawn (stepper 'c)) ((stepper 'a))) (stepper 'b))
  (show (trail!))

  ;; Pre-emption: a thread that only spins lets the others end, at any quantum.
  (define (tree n) (if (< n 2) (list n) (append (tree (- n 1)) (tree (- n 2)))))
  (for-each (lambda (quantum)
              (let ((sums '()))
                (define (worker n) (lambda () (let ((sum (deep 60 (lambda () (apply + (tree n)))))) (set! sums (cons sum sums)))))
                (run-threads quantum (lambda () (let spin () (if (< (length sums) 2) (spin)))) (worker 9) (worker 6))
                (show sums)))
            '(1 7 100))

  ;; Each thread has its own handlers, parameters and winds.
  (define colour (make-parameter 'none))
  (define (painter name)
    (lambda ()
      (parameterize ((colour name))
        (let ((caught (guard (e (#t (list name e))) (yield) (raise (colour))))) (note! caught)))))
  (run-threads 1000 (painter 'red) (painter 'blue))
  (show (trail!) (colour))
  (run-threads 1000
               (lambda () (dynamic-wind (lambda () (note! 'in)) yield (lambda () (note! 'out))))
               (lambda () (note! 'other)))
  (show (trail!))

  (define depth 0)
  (define (winder) (dynamic-wind (lambda () (set! depth (+ depth 1))) (lambda () (tree 3) (note! depth)) (lambda () (set! depth (- depth 1)))))
  (run-threads 1 winder winder)
  (show (length (trail!)) depth)

  (show (message-of (lambda () (spawn list))))
  (show (message-of (lambda () (run-threads 0 list))))
  (show (message-of (lambda () (run-threads 9 (lambda () (run-threads 9)) (lambda () (note! 'dropped))))))
  ;; Leaving by an error or a throw ends the threads, and others can be run later.
  (show (call/cc (lambda (leave) (run-threads 9 (lambda () (leave 'left)) (lambda () (note! 'dropped))))))
  (run-threads 9 (lambda () (note! 'fresh)))
  (run-threads 9)
  (yield)
  (show (trail!))`;

const CONTROL_OUTPUT = `(101)
("a one-shot continuation has been used already")
((1 2))
((97 96 95))
((a b c a b c))
((94 68))
((94 68))
((94 68))
(((red red) (blue blue)) none)
((in out other in out))
(2 0)
("spawn: there is no run-threads in progress")
("run-threads: expected a positive count of calls, but got")
("run-threads: threads are running already; use spawn")
(left)
((fresh))
`;

/** The strategies that are lazy by default are tried without that too. */
const EAGER = [
  { strategy: 'incremental', checks: 'software', alloc: 'heap' },
  { strategy: 'mta', checks: 'hardware', alloc: 'heap' },
  { strategy: 'mta', checks: 'software', alloc: 'heap' },
] as const;

describe.for([...STRATEGY_MIXES, ...EAGER])('%j', (mix) => {
  test('runs threads and one-shot continuations', async () => {
    expect(await outputOf(CONTROL, { ...mix, ...SMALL, checkTro: mix.strategy === 'incremental' })).toBe(
      CONTROL_OUTPUT,
    );
  });

  test('reports an error under captured and overflowed frames', async () => {
    const program = [
      '(define (walk n)',
      '  (if (= n 50) (call/cc (lambda (k) (set! saved k))))',
      '  (if (= n 0) (- (length n)) (+ 1 (walk (- n 1)))))',
      '(define saved #f)',
      '(display (walk 200))',
    ];
    const { status, stderr } = await runScheme(program.join('\n'), { ...mix, ...SMALL });
    expect([status, ...stderr.split('\n')]).toEqual([
      70,
      'test.scm:3:18: error: length: expected a list, but got 0',
      '    (if (= n 0) (- (length n)) (+ 1 (walk (- n 1)))))',
      '  in walk at test.scm:3:18',
      '  called from walk at test.scm:3:35 (200 times)',
      '  called from the program at test.scm:5:10',
      '',
    ]);
  });

  test.for([
    ['frames', '(define (grow n) (+ 1 (grow n)))', /grow at test.scm:1:23 \(\d+ times/],
    ['objects', '(define (grow n) (grow (cons n n)))', /the program at test.scm:2:10/],
  ] as const)('reports memory exhausted by %s', async ([, definition, caller]) => {
    const { status, stderr } = await runScheme(`${definition}\n(display (grow 0))`, { ...mix, ...SMALL });
    expect([status, stderr]).toEqual([70, expect.stringContaining('error: out of memory')]);
    expect(stderr).toMatch(caller);
  });
});

describe.for(TARGET_CHOICES.strategy)('%s', (strategy) => {
  const expected = EXAMPLES.map(({ output }) => output).join('');

  test('runs the examples on the hardware, in lockstep with the model', async () => {
    const text = ALL_EXAMPLES.text.replaceAll('"trees.scm"', JSON.stringify(exampleFile('trees')));
    expect(await outputOf(text, { strategy, ...SMALL, engine: 'lockstep' })).toBe(expected);
  });

  test('with software checks runs them under qemu-ppc', async () => {
    const { elf } = await build(ALL_EXAMPLES, { strategy, checks: 'software', ...SMALL });
    const { status, stdout } = runUnderQemu(elf);
    expect([status, stdout.toString()]).toEqual([0, expected]);
  });
});

test.for(['map2', 'machine'])('Guile prints the same for %s', async (name) => {
  const theirs = toolOutput('guile', [
    '--no-auto-compile',
    '--r7rs',
    '-c',
    `(import (scheme base)) (include ${JSON.stringify(exampleFile(name))})`,
  ]);
  expect(await outputOf(`(include ${JSON.stringify(exampleFile(name))})`)).toBe(theirs);
});
