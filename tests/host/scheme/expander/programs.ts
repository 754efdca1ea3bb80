/** Programs and the values of their last forms, as Guile 3.0 gives them with `--r7rs`. */
export type Case = readonly [what: string, program: string, value: string];

const rules = (name: string, body: string) => `(define-syntax ${name} (syntax-rules ${body}))`;

export const DERIVED_FORMS: readonly Case[] = [
  ['let', '(let ((x 2) (y 3)) (let ((x 7) (z (+ x y))) (* z x)))', '35'],
  ['let*', '(let ((x 2) (y 3)) (let* ((x 7) (z (+ x y)) (x (+ x 0))) (* z x)))', '70'],
  ['named let', '(define (f) 3) (let f ((n (f)) (a 1)) (if (= n 0) a (f (- n 1) (* a n))))', '6'],
  ['letrec', '(letrec ((e (lambda (n) (or (= n 0) (o (- n 1))))) (o (lambda (n) (not (e n))))) (e 8))', '#t'],
  ['and, or', "(list (and) (or) (and 1 2) (and #f (car '())) (or #f 3 (car '())))", '(#t #f 2 #f 3)'],
  ['cond', "(list (cond ((assv 'b '((a 1) (b 2))) => cadr) (else #f)) (cond (#f) (5)))", '(2 5)'],
  ['case', "(list (case (* 2 3) ((2 3) 'p) ((4 6) 'c)) (case 'z (() 1) (else => list)))", '(c (z))'],
  ['when, unless', '(list (when 1 2 3) (unless #f 4 5))', '(3 5)'],
  ['do', "(do ((x '(1 3 5 7 9) (cdr x)) (sum 0 (+ sum (car x))) (k 1)) ((null? x) (* k sum)))", '25'],
  ['case-lambda', '(define f (case-lambda ((a) a) ((a . b) b) (c c))) (list (f) (f 1) (f 1 2))', '(() 1 (2))'],
  ['definitions after expressions', '(let () (define a 1) (set! a 5) (begin (define b a)) (+ a b))', '10'],
  ['a definition that hides a parameter', '((lambda (x) (define x 2) x) 1)', '2'],
  ['define-values', '(define-values (a . b) (values 1 2)) (let () (define-values c (values a b)) c)', '(1 (2))'],
  ['let-values', '(let ((a 1) (b 2)) (let-values (((a b) (values b a)) (c (values a b))) (cons a c)))', '(2 1 2)'],
  ['let*-values', '(let ((a 1) (b 2)) (let*-values (((a b) (values b a)) (c (values a b))) c))', '(2 1)'],
  ['parameterize', '(define p (make-parameter 1)) (let* ((a (parameterize ((p 2)) (p)))) (list a (p)))', '(2 1)'],
  ['guard', "(guard (e (else (list e))) (guard (e ((eq? e 'b) 1)) (raise 'a)))", '(a)'],
  ['guard with =>', "(guard (e ((assv 'a e) => cdr)) (raise '((a . 42))))", '42'],
  ['delay', '(define n 0) (define p (delay-force (delay (begin (set! n (+ n 1)) n)))) (force p) (force p)', '1'],
  [
    'cond-expand',
    '(let () (cond-expand ((and r7rs (not (or nix))) (define a 1))) (cond-expand (nix 0) (else a)))',
    '1',
  ],
  [
    'records',
    `(define-record-type pare (kons y x) pare? (x kar set-kar!) (y kdr))
     (define p (kons 1 2))
     (set-kar! p 3)
     (list (pare? p) (pare? 5) (kar p) (kdr p))`,
    '(#t #f 3 1)',
  ],
  ['quasiquote', "`(a ,(+ 1 2) ,@(list 4 5) b ,@'() . ,(+ 3 3))", '(a 3 4 5 b . 6)'],
  ['quasiquote of a vector', '`#(1 ,(+ 1 1) ,@(list 3 4) #(5))', '#(1 2 3 4 #(5))'],
  [
    'nested quasiquote',
    '`(a `(b ,(c ,(+ 1 3) ,@(list 5)) ,@d))',
    '(a (quasiquote (b (unquote (c 4 5)) (unquote-splicing d))))',
  ],
];

export const MACROS: readonly Case[] = [
  [
    'a temporary captures nothing',
    `${rules('swap!', '() ((_ a b) (let ((t a)) (set! a b) (set! b t)))')}
     (let ((t 1) (u 2)) (swap! t u) (list t u))`,
    '(2 1)',
  ],
  [
    'a free name is not captured',
    "(let ((x 'outer)) (let-syntax ((m (syntax-rules () ((_) x)))) (let ((x 'inner)) (m))))",
    'outer',
  ],
  [
    'keywords can be shadowed around a use',
    `(letrec-syntax ((any (syntax-rules () ((_) #f) ((_ a b ...) (let ((t a)) (if t t (any b ...)))))))
       (let ((t 8) (let list) (if list)) (any #f (let (if t)))))`,
    '((8))',
  ],
  ['=> can be shadowed', "(let ((=> #f)) (cond (#t => 'ok)))", 'ok'],
  ['unquote can be shadowed', '(let ((unquote 1)) `(,a))', '((unquote a))'],
  ['derived forms keep their own procedures', '(let ((cons 1) (append 2)) `(,cons ,@(list append) 3))', '(1 2 3)'],
  [
    'literals match by binding',
    `${rules('m', "(on) ((_ on) 'literal) ((_ x) 'other)")} (list (m on) (m off) (let ((on 1)) (m on)))`,
    '(literal other other)',
  ],
  [
    'let-syntax is not recursive',
    '(let ((f (lambda () 1))) (let-syntax ((f (syntax-rules () ((_) 2))) (g (syntax-rules () ((_) (f))))) (g)))',
    '1',
  ],
  ['introduced definitions are private', `${rules('d', '() ((_ v) (define t v))')} (let () (define t 1) (d 2) t)`, '1'],
  [
    'nested ellipses',
    `${rules('m', "() ((_ (a b ...) ...) '((a ...) (b ... ...) (b ... a) ...))")} (m (1 2 3) (4) (5 6))`,
    '((1 4 5) (2 3 6) (2 3 1) (4) (6 5))',
  ],
  [
    'a sequence inside the repetition of another',
    `${rules('m', "() ((_ (a ...) (b ...)) '((a b ...) ...))")} (m (1 2) (x y z))`,
    '((1 x y z) (2 x y z))',
  ],
  [
    'tail patterns',
    `${rules('m', "() ((_ a ... y z . r) '(r z y a ...))")} (list (m 1 2 3 . 4) (m 1 2))`,
    '((4 3 2 1) (() 2 1))',
  ],
  ['a tail with no list', `${rules('m', "() ((_ (a ... . r)) '(r a ...))")} (m 5)`, '(5)'],
  ['vector patterns', `${rules('m', "() ((_ #(a b ...) _ _) '#(b ... a))")} (m #(1 2 3) 4 5)`, '#(2 3 1)'],
  ['data in patterns', `${rules('m', '() ((_ 1 "s") 0) ((_ 1.0 "s") 1) ((_ . x) 2)')} (m 1.0 "s")`, '1'],
  ['a custom ellipsis', `${rules('m', "::: () ((_ a :::) '(a ::: ...))")} (m 1 2)`, '(1 2 ...)'],
  [
    'an escaped ellipsis',
    `${rules('def', `() ((_ name) ${rules('name', '() ((_ e (... ...)) (list e (... ...)))')})`)} (def l) (l 1 2)`,
    '(1 2)',
  ],
  [
    'a macro that tells identifiers apart',
    `${rules('m', "() ((_ x) (let-syntax ((n (syntax-rules (k) ((_ x) 'bound) ((_ y) 'free)))) (n z)))")} (m k)`,
    'bound',
  ],
  [
    'a redefined macro',
    `${rules('m', '() ((_) 1)')} (define (f) (m)) ${rules('m', '() ((_) 2)')} (list (f) (m))`,
    '(1 2)',
  ],
  ['a keyword made a variable', '(define a (and 1 2)) (define (and x y) x) (list a (and 1 2))', '(2 1)'],
];
