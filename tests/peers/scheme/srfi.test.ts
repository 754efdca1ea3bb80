/** SRFI 1, 8, 28 and 69 and the sorts give the results of Guile and of Chez Scheme, on generated inputs. */
import { expect, test } from 'vitest';
import { STRATEGIES } from '../../../host/scheme/compiler/strategies/index.ts';
import { Random } from '../../emulator/programs/random.ts';
import { expectKeysToSurvive } from '../../host/scheme/on-demand/moving-keys.ts';
import { outputOf, STRATEGY_MIXES } from '../../host/scheme/run-scheme.ts';
import { scratchFile, toolOutput } from '../tools.ts';

/** Each trial gets fresh lists: a, b and c of small numbers, d of ten or more, and e of pairs; k indexes a. */
const PRELUDE = `
  (define (fresh x) (if (pair? x) (cons (fresh (car x)) (fresh (cdr x))) x))
  (define (try label f)
    (for-each (lambda (row) (display label) (write (call-with-values (lambda () (apply f (fresh row))) list)) (newline))
              rows))
  (define (small? x) (< x 4))
  (define (near? x y) (= (quotient x 2) (quotient y 2)))
  (define (key<? x y) (< (car x) (car y)))
  (define (traced f) (lambda arguments (write arguments) (apply f arguments)))
  (define (rows-of items) (map (lambda (x) (iota 6 x)) items))`;

const each = (names: string, ...operands: string[]) =>
  names.split(' ').flatMap((name) => operands.map((text) => `(${name} ${text})`));

const LISTS = [
  ...each('xcons', 'a k'),
  ...each('cons*', 'a', 'k b a'),
  ...each('list-tabulate', 'k -'),
  ...each('iota', 'k', 'k -3', 'k 1/2 (- k)', 'k 0.5 0.25'),
  '(take (apply circular-list d) 30)',
  ...each('proper-list? circular-list? dotted-list? not-pair?', 'a', 'k', '(append a k)', '(apply circular-list d)'),
  ...each('null-list? length+', 'a', '(apply circular-list d)'),
  ...each('list=', '=', '= a', '= a b', '= a (fresh a) (fresh a)', '< a (map 1+ a) c'),
  ...each('first second third fourth fifth sixth seventh eighth ninth tenth car+cdr last last-pair', 'd'),
  ...each('take take! drop take-right drop-right drop-right! split-at split-at!', 'a k'),
  ...each('take drop take-right drop-right', "(append a 'end) k"),
  ...each('append!', '', 'a', 'a b c', 'a b k'),
  ...each('concatenate concatenate!', '(list a b c)', '(list a k)', "'()"),
  ...each('reverse!', 'a'),
  ...each('append-reverse append-reverse!', 'a b', 'a k'),
  ...each('zip', 'a', 'a b c', 'a (circular-list 1 2)'),
  ...each('unzip1 unzip2 unzip3 unzip4 unzip5', '(rows-of a)'),
  ...each('count any every list-index', '(traced small?) a', '(traced <) a b', '<= a b (circular-list 5 9)'),
  ...each('any every', '(lambda (x) (memv x b)) a', '(lambda (x y) (and (<= x y) (list x y))) a b'),
  ...each('fold pair-fold pair-fold-right', '(traced list) k a', 'list k a b', 'list k a b c'),
  // Guile lines lists of different lengths up at their ends, against the SRFI's own example.
  ...each('fold-right', '(traced list) k a', 'list k a (reverse a) (map - a)'),
  "(pair-fold (lambda (pair tail) (set-cdr! pair tail) pair) '() a)",
  ...each('reduce reduce-right', 'list k a'),
  ...each('unfold', 'null? car cdr a', 'small? - 1- k list'),
  ...each('unfold-right', 'null? car cdr a', 'small? - 1- k b'),
  ...each('append-map append-map!', 'iota a', 'iota a b'),
  ...each('map!', '- a', '+ a d'),
  ...each('map-in-order', '(traced -) a', '(traced list) a b c'),
  ...each('filter-map', '(lambda (x) (memv x b)) a', '(lambda (x y) (and (< x y) (- x y))) a b'),
  '(begin (pair-for-each write a) (pair-for-each (traced list) a b) #t)',
  ...each('filter filter! remove remove! partition partition! find find-tail', '(traced small?) a', 'even? d'),
  ...each('take-while take-while! drop-while span span! break break!', '(traced small?) a', 'positive? d'),
  ...each('delete delete!', 'k d', 'k d <', '(assv k e) e'),
  ...each('delete-duplicates delete-duplicates!', 'd', 'd near?', 'd <', '(map list d)'),
  ...each('alist-cons', 'k a e'),
  ...each('alist-copy', 'e'),
  ...each('alist-delete alist-delete!', 'k e', 'k e <'),
  ...each('lset<= lset=', '=', '= a', '= a d', 'near? a (reverse a) d', 'eqv? d (delete-duplicates d)'),
  ...each('lset-adjoin', '= a', '= a k 3 k', 'near? a 1 5 9'),
  ...each('lset-union lset-union!', '=', '= a', '= a b', 'near? a b c'),
  ...each('lset-intersection lset-intersection! lset-difference lset-difference!', '= a', '= d a', '< d a b'),
  // With more lists, Guile's is not the `lset-difference` that the SRFI defines it by.
  ...each('lset-diff+intersection lset-diff+intersection!', '= d a'),
  // The order of the result is not specified, and nor is the fate of repeated elements.
  ...each('lset-xor lset-xor!', '=', '= a', '= a b', '= a b c').map(
    (call) => `(let ((a (delete-duplicates a)) (b (delete-duplicates b)) (c (delete-duplicates c))) (sort ${call} <))`,
  ),
];

const SORTS = [
  ...each('sort sort!', 'd <', '(list->vector d) >'),
  ...each('stable-sort stable-sort!', 'e key<?', '(list->vector e) key<?'),
  ...each('sorted?', 'a <', '(sort d <) <', '(list->vector a) >'),
  ...each('merge merge!', '(stable-sort e key<?) (map list (sort a <)) key<?'),
];

const CHEZ_SORTS = [
  ...each('sort sort! list-sort', '< d', 'key<? e'),
  ...each('vector-sort', '> (list->vector d)'),
  '(let ((v (list->vector d))) (vector-sort! < v) v)',
  ...each('merge merge!', 'key<? (sort key<? e) (map list (sort < a))'),
];

const OTHERS = [
  '(receive (front back) (split-at a k) (list back front))',
  '(receive (x . rest) (apply values d) (define y x) (cons y rest))',
  '(receive all (apply values a) all)',
  '(format "~a and ~s~~~%" a (list (number->string k) #\\a))',
  '(format "~a~a" (list "s" #\\a) k)',
  '(format "")',
];

/** Runs a script of operations on a table. Each of `keys` makes the nth key of its kind. */
const TABLES = `
  (define objects (list->vector (map (lambda (i) (if (even? i) (list i) (lambda () i))) (iota 100))))
  (define (exercise table key)
    (define names '())
    (define (name k) (cdr (assoc k names (hash-table-equivalence-function table))))
    (define (contents table) (sort (map (lambda (e) (cons (name (car e)) (cdr e))) (hash-table->alist table)) key<?))
    (set! names (map (lambda (n) (cons (key n 0) n)) (iota 100)))
    (for-each
     (lambda (step)
       (let ((k (key (cadr step) (caddr step))) (value (caddr step)))
         (case (car step)
           ((0 1) (hash-table-set! table k value))
           ((2 3) (hash-table-delete! table k))
           ((4) (hash-table-update! table k 1+ (lambda () value)))
           ((5) (hash-table-update!/default table k - value))
           ((6) (write (hash-table-ref table k (lambda () 'none))))
           ((7) (write (and (hash-table-exists? table k) (hash-table-ref table k))))
           (else (write (list (hash-table-ref/default table k #f)))))))
     script)
    (let ((copy (hash-table-copy table))
          (other (alist->hash-table (map (lambda (n) (cons (key (modulo n 7) n) n)) (iota 20))
                                    (hash-table-equivalence-function table) (hash-table-hash-function table))))
      (hash-table-walk table (lambda (k value) (hash-table-set! copy k (* 2 value))))
      (write (list (contents table) (contents copy) (contents other) (contents (hash-table-merge! copy other))
                   (sort (map name (hash-table-keys table)) <) (sort (hash-table-values table) <)
                   (hash-table-fold table (lambda (k value sum) (+ sum value)) 0) (hash-table-size other)
                   (hash-table? table) (hash-table? names))))
    (newline))
  (define (text n) (string-append "key" (number->string n)))
  (exercise (make-hash-table eq?) (lambda (n _) (vector-ref objects n)))
  (exercise (make-hash-table eq? hash-by-identity) (lambda (n _) (string->symbol (text n))))
  (exercise (make-hash-table eqv?) (lambda (n _) (case (modulo n 4) ((0) n) ((1) (expt n 20)) ((2) (/ n 101)) (else (/ n 2.)))))
  (exercise (make-hash-table) (lambda (n _) (list (vector (text n) 'a) (integer->char (+ n 40)) (vector-ref objects n))))
  (exercise (make-hash-table equal? hash) (lambda (n _) (if (odd? n) (vector-ref objects n) (iota n))))
  (exercise (make-hash-table string=? string-hash) (lambda (n _) (text n)))
  (exercise (make-hash-table string-ci=?) (lambda (n v) (if (odd? v) (string-upcase (text n)) (text n))))
  (exercise (make-hash-table (lambda (x y) (= (car x) (car y))) (lambda (x bound) (modulo (car x) (min bound 5)))) cons)`;

function trials(random: Random, expressions: readonly string[]) {
  const numbers = (least: number, most: number) =>
    Array.from({ length: random.between(least, most) }, () => random.between(0, 9));
  const rows = Array.from({ length: 25 }, () => {
    const [a, b, c, d] = [numbers(0, 7), numbers(0, 7), numbers(0, 3), numbers(10, 20)];
    const e = numbers(0, 20).map((key, i) => `(${key} . ${i})`);
    return `(${[a, b, c, d, e].map((items) => `(${items.join(' ')})`).join(' ')} ${random.between(0, a.length)})`;
  });
  const tries = expressions.map((text) => `(try ${JSON.stringify(text)} (lambda (a b c d e k) ${text}))`);
  return { text: `(define rows '(${rows.join('\n')}))${PRELUDE}\n${tries.join('\n')}`, lines: 25 * tries.length };
}

async function expectAgreement(theirs: string, { text, lines }: ReturnType<typeof trials>, options: object) {
  expect(theirs.split('\n').length).toBe(lines + 1);
  expect((await outputOf(text, { checkTro: false, ...options })).split('\n')).toEqual(theirs.split('\n'));
}

function guile(text: string) {
  const modules = '(use-modules (srfi srfi-1) (srfi srfi-8) (srfi srfi-28) (srfi srfi-69))';
  return toolOutput('guile', ['--no-auto-compile', '-s', scratchFile('srfi.scm', modules + text)]);
}

const RUNS = [
  { seed: 1, options: { stackCache: 512, heap: 64 << 10 } },
  { seed: 2, options: { checks: 'software', heap: 64 << 10 } },
];

test.each(RUNS)("lists, sorts, `receive` and `format` are Guile's, with seed $seed", async ({ seed, options }) => {
  const program = trials(new Random(seed), [...LISTS, ...SORTS, ...OTHERS]);
  await expectAgreement(guile(program.text), program, options);
});

test.each(RUNS)("hash tables are Guile's, with seed $seed", async ({ seed, options }) => {
  const random = new Random(seed);
  const steps = Array.from({ length: 800 }, () => `(${[8, 99, 999].map((most) => random.between(0, most)).join(' ')})`);
  const text = `(define rows '()) (define script '(${steps.join(' ')}))${PRELUDE}${TABLES}`;
  await expectAgreement(guile(text), { text, lines: 8 }, { ...options, heap: 256 << 10 });
});

test("sorts with the ordering first are Chez Scheme's", async () => {
  const program = trials(new Random(4), CHEZ_SORTS);
  await expectAgreement(toolOutput('chezscheme', ['--script', scratchFile('sorts.scm', program.text)]), program, {});
});

test.each(
  STRATEGY_MIXES.flatMap((mix) =>
    (STRATEGIES[mix.strategy].lazy ? (['lazy', 'heap'] as const) : (['heap'] as const)).map((alloc) => ({
      ...mix,
      alloc,
    })),
  ),
)('a table keeps keys that move, under $strategy with $checks checks and $alloc allocation', async (options) => {
  await expectKeysToSurvive(options);
});
