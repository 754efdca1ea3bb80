;; Type inference for a small ML, by Milner's algorithm W with explicit substitutions. It checks a library of
;; functions, some of which are wrong.
;;
;; A type is a variable, which is an integer, or a list of a constructor and its arguments: (-> (int) (list 3)).

(import (scheme base) (scheme cxr) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

(define type-variable? integer?)
(define int '(int))
(define bool '(bool))
(define (arrow from to) (list '-> from to))

(define variable-count 0)

(define (fresh-variable)
  (set! variable-count (+ variable-count 1))
  variable-count)

;;; Substitutions are association lists, and a variable's value may mention other variables.

(define (resolve type substitution)
  (let ((binding (and (type-variable? type) (assv type substitution))))
    (if binding (resolve (cdr binding) substitution) type)))

(define (substitute type substitution)
  (let ((type (resolve type substitution)))
    (if (type-variable? type)
        type
        (cons (car type) (map (lambda (argument) (substitute argument substitution)) (cdr type))))))

;; Adds the variables of a type to the front of those already found.
(define (variables-of type found)
  (if (type-variable? type)
      (if (memv type found) found (cons type found))
      (let loop ((arguments (cdr type)) (found found))
        (if (null? arguments) found (loop (cdr arguments) (variables-of (car arguments) found))))))

(define (unify a b substitution)
  (let ((a (resolve a substitution)) (b (resolve b substitution)))
    (cond ((eqv? a b) substitution)
          ((type-variable? a)
           (when (memv a (variables-of (substitute b substitution) '())) (error "infinite type" (car b)))
           (cons (cons a b) substitution))
          ((type-variable? b) (unify b a substitution))
          ((eq? (car a) (car b))
           (let loop ((as (cdr a)) (bs (cdr b)) (substitution substitution))
             (if (null? as) substitution (loop (cdr as) (cdr bs) (unify (car as) (car bs) substitution)))))
          (else (error "mismatch" (car a) (car b))))))

;;; Type schemes and environments

(define-record-type scheme (make-scheme quantified type) scheme?
  (quantified scheme-quantified)
  (type scheme-type))

(define (bind name scheme environment) (cons (cons name scheme) environment))
(define (monomorphic type) (make-scheme '() type))

(define (rename type renaming)
  (if (type-variable? type)
      (cond ((assv type renaming) => cdr) (else type))
      (cons (car type) (map (lambda (argument) (rename argument renaming)) (cdr type)))))

(define (instantiate scheme)
  (rename (scheme-type scheme) (map (lambda (old) (cons old (fresh-variable))) (scheme-quantified scheme))))

(define (difference items unwanted)
  (cond ((null? items) '())
        ((memv (car items) unwanted) (difference (cdr items) unwanted))
        (else (cons (car items) (difference (cdr items) unwanted)))))

(define (free-variables environment substitution)
  (if (null? environment)
      '()
      (let* ((scheme (cdar environment))
             (free (difference (variables-of (scheme-type scheme) '()) (scheme-quantified scheme))))
        (append (variables-of (substitute (cons 'tuple free) substitution) '())
                (free-variables (cdr environment) substitution)))))

(define (generalize type environment substitution)
  (let ((type (substitute type substitution)))
    (make-scheme (difference (variables-of type '()) (free-variables environment substitution)) type)))

;;; Inference returns a type and a longer substitution.

(define (infer expression environment substitution)
  (cond ((integer? expression) (values int substitution))
        ((boolean? expression) (values bool substitution))
        ((symbol? expression)
         (let ((binding (assq expression environment)))
           (unless binding (error "unbound" expression))
           (values (instantiate (cdr binding)) substitution)))
        ((eq? (car expression) 'fn) (infer-function (cadr expression) (caddr expression) environment substitution))
        ((eq? (car expression) 'let)
         (let-values (((environment substitution)
                       (infer-binding (cadr expression) (caddr expression) environment substitution)))
           (infer (cadddr expression) environment substitution)))
        (else
         (let-values (((operator substitution) (infer (car expression) environment substitution)))
           (infer-application operator (cdr expression) environment substitution)))))

(define (infer-function parameters body environment substitution)
  (if (null? parameters)
      (infer body environment substitution)
      (let*-values (((from) (fresh-variable))
                    ((inner) (bind (car parameters) (monomorphic from) environment))
                    ((to substitution) (infer-function (cdr parameters) body inner substitution)))
        (values (arrow from to) substitution))))

(define (infer-application operator operands environment substitution)
  (if (null? operands)
      (values operator substitution)
      (let*-values (((operand substitution) (infer (car operands) environment substitution))
                    ((result) (fresh-variable)))
        (infer-application result (cdr operands) environment (unify operator (arrow operand result) substitution)))))

;; Every binding may be recursive, and is polymorphic only outside its own definition.
(define (infer-binding name value environment substitution)
  (let*-values (((self) (fresh-variable))
                ((type substitution) (infer value (bind name (monomorphic self) environment) substitution))
                ((substitution) (unify self type substitution)))
    (values (bind name (generalize type environment substitution) environment) substitution)))

(define primitives
  (map (lambda (entry) (cons (car entry) (generalize (cadr entry) '() '())))
       '((if (-> (bool) (-> -1 (-> -1 -1))))
         (+ (-> (int) (-> (int) (int))))
         (- (-> (int) (-> (int) (int))))
         (< (-> (int) (-> (int) (bool))))
         (nil (list -1))
         (cons (-> -1 (-> (list -1) (list -1))))
         (null (-> (list -1) (bool)))
         (head (-> (list -1) -1))
         (tail (-> (list -1) (list -1)))
         (pair (-> -1 (-> -2 (* -1 -2))))
         (first (-> (* -1 -2) -1))
         (second (-> (* -1 -2) -2)))))

;;; Checking a whole library

(define (readable type)
  (let ((variables (reverse (variables-of type '()))))
    (rename type (map (lambda (variable name) (cons variable name)) variables '(a b c d e f g h)))))

;; Returns each name with its type, or with what is wrong with it.
(define (check-library definitions)
  (let loop ((definitions definitions) (environment primitives) (report '()))
    (if (null? definitions)
        (reverse report)
        (let* ((name (caar definitions))
               (outcome (guard (problem ((error-object? problem) problem))
                          (let-values (((environment substitution)
                                        (infer-binding name (cadar definitions) environment '())))
                            environment))))
          (if (error-object? outcome)
              (loop (cdr definitions)
                    environment
                    (cons (cons name (cons (error-object-message outcome) (error-object-irritants outcome))) report))
              (loop (cdr definitions) outcome (cons (list name (readable (scheme-type (cdar outcome)))) report)))))))

(define library
  '((compose (fn (f g x) (f (g x))))
    (flip (fn (f x y) (f y x)))
    (not (fn (b) (if b #f #t)))
    (foldr (fn (f z xs) (if (null xs) z (f (head xs) (foldr f z (tail xs))))))
    (foldl (fn (f z xs) (if (null xs) z (foldl f (f z (head xs)) (tail xs)))))
    (map (fn (f) (foldr (compose cons f) nil)))
    (filter (fn (p) (foldr (fn (x rest) (if (p x) (cons x rest) rest)) nil)))
    (append (flip (foldr cons)))
    (reverse (foldl (flip cons) nil))
    (length (foldl (fn (n x) (+ n 1)) 0))
    (flat-map (fn (f) (compose (foldr append nil) (map f))))
    (take (fn (n xs) (if (< 0 n) (cons (head xs) (take (- n 1) (tail xs))) nil)))
    (drop (fn (n xs) (if (< 0 n) (drop (- n 1) (tail xs)) xs)))
    (zip (fn (xs ys) (if (null xs) nil (cons (pair (head xs) (head ys)) (zip (tail xs) (tail ys))))))
    (unzip (fn (ps) (pair (map first ps) (map second ps))))
    (partition (fn (p xs) (pair (filter p xs) (filter (compose not p) xs))))
    (sort (fn (less xs)
            (if (null xs)
                nil
                (let parts (partition (flip less (head xs)) (tail xs))
                  (append (sort less (first parts)) (cons (head xs) (sort less (second parts))))))))
    (subsets (fn (xs)
               (if (null xs) (cons nil nil) (let rest (subsets (tail xs)) (append rest (map (cons (head xs)) rest))))))
    (product (fn (xs ys) (flat-map (fn (x) (map (pair x) ys)) xs)))
    (merge (fn (less xs ys)
             (if (null xs)
                 ys
                 (if (null ys)
                     xs
                     (if (less (head ys) (head xs))
                         (cons (head ys) (merge less xs (tail ys)))
                         (cons (head xs) (merge less (tail xs) ys)))))))
    (merge-sort (fn (less xs)
                  (let deal (foldr (fn (x piles) (pair (cons x (second piles)) (first piles))) (pair nil nil))
                    (if (< (length xs) 2)
                        xs
                        (merge less (merge-sort less (first (deal xs))) (merge-sort less (second (deal xs))))))))
    (insertions (fn (x ys)
                  (if (null ys)
                      (cons (cons x nil) nil)
                      (cons (cons x ys) (map (cons (head ys)) (insertions x (tail ys)))))))
    (permutations (foldr (fn (x rest) (flat-map (insertions x) rest)) (cons nil nil)))
    (transpose (fn (rows) (if (null (head rows)) nil (cons (map head rows) (transpose (map tail rows))))))
    (any (fn (p xs) (not (null (filter p xs)))))
    (lookup (fn (same key table) (map second (filter (compose (same key) first) table))))
    (update (fn (same key change default table)
              (if (null table)
                  (cons (pair key (change default)) nil)
                  (if (same key (first (head table)))
                      (cons (pair key (change (second (head table)))) (tail table))
                      (cons (head table) (update same key change default (tail table)))))))
    (group (fn (same key) (foldr (fn (x) (update same (key x) (cons x) nil)) nil)))
    (reachable (fn (same edges start)
                 (let visit (fn (seen node)
                              (if (any (same node) seen) seen (foldl visit (cons node seen) (lookup same node edges))))
                   (reverse (visit nil start)))))
    (succeed (fn (x input) (cons (pair x input) nil)))
    (then (fn (p f input) (flat-map (fn (r) (f (first r) (second r))) (p input))))
    (either (fn (p q input) (append (p input) (q input))))
    (item (fn (p input) (if (null input) nil (if (p (head input)) (succeed (head input) (tail input)) nil))))
    (many (fn (p) (either (then p (fn (x) (then (many p) (fn (xs) (succeed (cons x xs)))))) (succeed nil))))
    (chain (fn (operand operator)
             (let rest (fn (x) (either (then operator (fn (f) (then operand (fn (y) (rest (f x y)))))) (succeed x)))
               (then operand rest))))
    (sums (let token (fn (low high) (item (fn (c) (if (< c low) #f (< c high)))))
            (let digit (then (token 48 58) (fn (c) (succeed (- c 48))))
              (let sign (either (then (token 43 44) (fn (c) (succeed +))) (then (token 45 46) (fn (c) (succeed -))))
                (compose (map first) (compose (filter (compose null second)) (chain digit sign)))))))
    (push (fn (x queue) (pair (first queue) (cons x (second queue)))))
    (pop (fn (queue)
           (if (null (first queue))
               (pop (pair (reverse (second queue)) nil))
               (pair (head (first queue)) (pair (tail (first queue)) (second queue))))))
    (breadth-first (fn (children root)
                     (let walk (fn (queue)
                                 (if (null (append (first queue) (second queue)))
                                     nil
                                     (let next (pop queue)
                                       (cons (first next)
                                             (walk (foldl (flip push) (second next) (children (first next))))))))
                       (walk (push root (pair nil nil))))))
    (twice (let id (fn (x) x) (pair (id 1) (id #t))))
    (omega (fn (x) (x x)))
    (count (fn (p xs) (+ (filter p xs) 1)))
    (last (fn (xs) (head (backwards xs))))))

(define (digest text)
  (do ((i 0 (+ i 1)) (sum 0 (modulo (+ (* sum 31) (char->integer (string-ref text i))) 1000003)))
      ((= i (string-length text)) sum)))

(let ((report (measured (check-library library))) (listing (open-output-string)))
  (for-each (lambda (name) (write (assq name report)) (newline)) '(sort product omega count last))
  (write report listing)
  (write (list (length report) 'definitions 'digest (digest (get-output-string listing))))
  (newline))
