;; A scanner generator. It turns regular expressions into one deterministic automaton by Brzozowski's derivatives,
;; and then splits a text into tokens with it.
;;
;; An expression is `nothing`, `empty`, (range low high), (seq a b), (or a ...) or (star a).

(import (scheme base) (scheme cxr) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

;;; The constructors simplify, so that an expression has only finitely many derivatives.

(define (kind? kind expression) (and (pair? expression) (eq? (car expression) kind)))

(define (make-seq a b)
  (cond ((or (eq? a 'nothing) (eq? b 'nothing)) 'nothing)
        ((eq? a 'empty) b)
        ((eq? b 'empty) a)
        ((kind? 'seq a) (make-seq (cadr a) (make-seq (caddr a) b)))
        (else (list 'seq a b))))

(define (alternatives expression)
  (cond ((eq? expression 'nothing) '())
        ((kind? 'or expression) (cdr expression))
        (else (list expression))))

(define (union as bs)
  (cond ((null? as) bs)
        ((member (car as) bs) (union (cdr as) bs))
        (else (cons (car as) (union (cdr as) bs)))))

(define (make-or a b)
  (let ((choices (union (alternatives a) (alternatives b))))
    (cond ((null? choices) 'nothing)
          ((null? (cdr choices)) (car choices))
          (else (cons 'or choices)))))

(define (make-star a)
  (cond ((memq a '(nothing empty)) 'empty)
        ((kind? 'star a) a)
        (else (list 'star a))))

(define (fold-right combine initial items)
  (if (null? items) initial (combine (car items) (fold-right combine initial (cdr items)))))

;; Translates the notation of the rules, which also has strings, characters, `+` and `?`.
(define (expand form)
  (cond ((char? form) (list 'range form form))
        ((string? form) (expand (cons 'seq (string->list form))))
        (else (case (car form)
                ((range) form)
                ((seq) (fold-right make-seq 'empty (map expand (cdr form))))
                ((or) (fold-right make-or 'nothing (map expand (cdr form))))
                ((*) (make-star (expand (cadr form))))
                ((+) (let ((once (expand (cadr form)))) (make-seq once (make-star once))))
                ((?) (make-or 'empty (expand (cadr form))))
                (else (error "unknown operator" form))))))

;;; Derivatives

(define (nullable? expression)
  (if (symbol? expression)
      (eq? expression 'empty)
      (case (car expression)
        ((range) #f)
        ((star) #t)
        ((seq) (and (nullable? (cadr expression)) (nullable? (caddr expression))))
        ((or) (let any ((rest (cdr expression))) (and (pair? rest) (or (nullable? (car rest)) (any (cdr rest)))))))))

;; What must follow the character for the expression to match.
(define (derivative expression char)
  (if (symbol? expression)
      'nothing
      (case (car expression)
        ((range) (if (char<=? (cadr expression) char (caddr expression)) 'empty 'nothing))
        ((star) (make-seq (derivative (cadr expression) char) expression))
        ((or) (fold-right make-or 'nothing (map (lambda (choice) (derivative choice char)) (cdr expression))))
        ((seq) (let ((through-first (make-seq (derivative (cadr expression) char) (caddr expression))))
                 (if (nullable? (cadr expression))
                     (make-or through-first (derivative (caddr expression) char))
                     through-first))))))

;;; The automaton. A state is the rules that can still match, each a pair of a token and an expression.

(define (insert code codes)
  (cond ((or (null? codes) (< code (car codes))) (cons code codes))
        ((= code (car codes)) codes)
        (else (cons (car codes) (insert code (cdr codes))))))

;; Adds, in order, the character codes at which the derivative can change.
(define (boundaries expression codes)
  (cond ((symbol? expression) codes)
        ((kind? 'range expression)
         (insert (char->integer (cadr expression)) (insert (+ (char->integer (caddr expression)) 1) codes)))
        ((and (kind? 'seq expression) (not (nullable? (cadr expression)))) (boundaries (cadr expression) codes))
        (else (fold-right boundaries codes (cdr expression)))))

(define (advance rules char)
  (fold-right (lambda (rule others)
                (let ((rest (derivative (cdr rule) char)))
                  (if (eq? rest 'nothing) others (cons (cons (car rule) rest) others))))
              '()
              rules))

(define (accepted-token rules)
  (cond ((null? rules) #f)
        ((nullable? (cdar rules)) (caar rules))
        (else (accepted-token (cdr rules)))))

;; The edges pair the lowest code of each class of characters with its state, highest first.
(define-record-type state (make-state token edges) state?
  (token state-token)
  (edges state-edges set-state-edges!))

;; Returns the start state and the number of states.
(define (build-automaton rules)
  (define known '())
  (define (state-for rules)
    (cond ((null? rules) #f)
          ((assoc rules known) => cdr)
          (else (let ((state (make-state (accepted-token rules) '())))
                  (set! known (cons (cons rules state) known))
                  (for-each (lambda (code)
                              (let ((target (state-for (advance rules (integer->char code)))))
                                (set-state-edges! state (cons (cons code target) (state-edges state)))))
                            (fold-right boundaries '(0) (map cdr rules)))
                  state))))
  (let ((start (state-for (map (lambda (rule) (cons (car rule) (expand (cadr rule)))) rules))))
    (values start (length known))))

(define (next-state state char)
  (let search ((edges (state-edges state)))
    (if (>= (char->integer char) (caar edges)) (cdar edges) (search (cdr edges)))))

;; The longest match wins, and among those the earliest rule.
(define (scan start text)
  (let next-token ((from 0) (tokens '()))
    (if (= from (string-length text))
        (reverse tokens)
        (let run ((state start) (at from) (token 'unknown) (end (+ from 1)))
          (let ((next (and (< at (string-length text)) (next-state state (string-ref text at)))))
            (cond ((not next) (next-token end (if (eq? token 'space) tokens (cons token tokens))))
                  ((state-token next) (run next (+ at 1) (state-token next) (+ at 1)))
                  (else (run next (+ at 1) token end))))))))

(define (tally tokens)
  (let ((counts '()))
    (for-each (lambda (token)
                (let ((entry (assq token counts)))
                  (if entry (set-cdr! entry (+ (cdr entry) 1)) (set! counts (cons (cons token 1) counts)))))
              tokens)
    (reverse counts)))

(define digit '(range #\0 #\9))
(define letter '(or (range #\a #\z) (range #\A #\Z) #\_))

(define rules
  `((keyword (or "if" "else" "while" "for" "return" "int" "float" "char" "struct" "break" "continue" "switch"
                 "case" "void" "default" "static" "sizeof" "const"))
    (name (seq ,letter (* (or ,letter ,digit))))
    (integer (or (+ ,digit) (seq "0x" (+ (or ,digit (range #\a #\f))))))
    (real (seq (+ ,digit) #\. (* ,digit) (? (seq #\e (? (or #\+ #\-)) (+ ,digit)))))
    (string (seq #\" (* (or (range #\space #\!) (range #\# #\[) (range #\] #\~) (seq #\\ (range #\space #\~)))) #\"))
    (comment (seq "//" (* (range #\space #\~))))
    (operator (or (seq (or #\+ #\- #\* #\/ #\< #\> #\= #\!) (? #\=)) "++" "--" "&&" "||" "->"))
    (punctuation (or #\( #\) #\{ #\} #\[ #\] #\; #\,))
    (space (+ (or #\space #\newline)))))

(define sample "
struct account { int id; float balance; char name[0x20]; };
// Adds a year's interest to each account that is in credit.
int accrue(struct account *all, int count) {
  for (int i = 0; i < count && all->id != 0; i++, all++) {
    if (all->balance >= 1.5e-2) all->balance *= 1.035; else report(\"empty: \\\"%s\\\"\", all->name);
    while (interrupted()) { if (retries-- <= 0 || forced) break; }
  }
  return count @ 2;
}
")

(write (measured (let-values (((start size) (build-automaton rules)))
                   (cons (cons 'states size) (tally (scan start sample))))))
(newline)
