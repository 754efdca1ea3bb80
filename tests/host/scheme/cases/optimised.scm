;; What the compiler must not assume, where it reuses a load, leaves out a test or makes a loop.

(define (show . items) (write items) (newline))

;;; A load is not reused after a store that may alias it, or after a call.

(define (through-alias p q) (let ((before (car p))) (set-car! q 'new) (list before (car p))))
(define (by-index v i) (let ((before (vector-ref v 0))) (vector-set! v i 'new) (list before (vector-ref v 0))))
(define (on-one-path p q change?) (let ((before (cdr p))) (if change? (set-cdr! q 'new)) (list before (cdr p))))
(define (across-call p f) (let ((before (car p))) (f) (list before (car p))))
(define (in-string s t) (let ((before (string-ref s 0))) (string-set! t 0 #\b) (list before (string-ref s 0))))
(define (round-loop p) (do ((first (car p)) (i 0 (+ i 1))) ((= i 3) (list first (car p))) (set-car! p (+ (car p) 1))))
(define literal (list 1))
(define (stored-then-evicted p) (set-car! p (list 5)) (set! literal (car p)) (set-car! literal 6) (car p))

(let ((p (cons 'old 'old)) (v (vector 'old)) (s (make-string 1 #\a)))
  (show (through-alias p p) (by-index v 0) (in-string s s))
  (show (on-one-path p p #f) (on-one-path p p #t) (across-call p (lambda () (set-car! p 'called)))))
(show (round-loop (list 0)) (stored-then-evicted (list 0)))

;;; What leaves the fixnums is still tested afterwards.

(define (chain a b) (let* ((c (+ a b)) (d (* c 2)) (e (- d 1))) (list c d e (< d e) (quotient e 3))))
(define (across-frame a f) (let ((b (+ a 1))) (f) (let ((c (cons b b))) (+ b (car c)))))
(define (power-of-three n) (do ((i 0 (+ i 1)) (x 1 (* x 3))) ((= i n) x)))
(define (count-to from limit) (do ((i from (+ i 1)) (turns 0 (+ turns 1))) ((>= i limit) (list i turns))))
(define (sum items) (let add ((rest items) (total 0)) (if (null? rest) total (add (cdr rest) (+ total (car rest))))))
(define (swapping a b n) (if (= n 0) (list a b) (swapping b (+ a 1) (- n 1))))
(define (first-turn x n) (let turn ((x x) (n n)) (cond ((= n 0) x) ((pair? x) (turn (cons n x) (- n 1))) (else (turn (list x) n)))))

(show (chain 1 2) (chain 536870911 1) (chain 268435455 1) (chain 1. 2) (chain -268435456 0))
(show (across-frame 1 list) (across-frame 536870911 list) (across-frame 1/2 list))
(show (power-of-three 5) (power-of-three 25))
(show (count-to 0 3) (count-to 0 2.5) (count-to .5 3) (count-to 536870909 536870914) (count-to -536870915 -536870910))
(show (sum '(1 2 3)) (sum '(1 536870911 -536870911 2)) (sum '(1 1/2 1/2 .5)))
(show (swapping 0 .5 5) (swapping 536870910 0 5) (first-turn 'a 2) (first-turn '(a) 2))

;;; One record's type says nothing of another's, nor does a type that is made anew.

(define-record-type point (make-point x) point? (x point-x))
(define-record-type label (make-label x) label? (x label-x))
(define (kinds a b) (list (point-x a) (label? a) (point? b) (and (label? b) (label-x b))))
(define (new-kind)
  (define-record-type kind (make) kind?)
  (cons (make) kind?))

(show (kinds (make-point 1) (make-label 2)) (kinds (make-point 1) "text"))
(let ((a (new-kind)) (b (new-kind))) (show ((cdr a) (car a)) ((cdr a) (car b))))

;;; A loop's unchanged argument may be in its caller's frame, and each turn's closure has its own variables.

(define (collect tail n thunks) (if (= n 0) thunks (collect tail (- n 1) (cons (lambda () (cons n tail)) thunks))))
(show (map (lambda (f) (f)) (collect (list 'end) 3 '())))

;;; A continuation returns into a turn that is over, after its slow path was taken.

(define (total-with items again)
  (let add ((rest items) (total 0))
    (if (null? rest) total (add (cdr rest) (+ (+ total (car rest)) (again))))))
(let ((k #f) (answers '()))
  (let ((total (total-with '(536870911 1) (lambda () (call/cc (lambda (here) (unless k (set! k here)) 0))))))
    (set! answers (cons total answers))
    (cond ((null? (cdr answers)) (k -5)) ((null? (cddr answers)) (k .5)) (else (show answers)))))

;;; Division by a constant agrees with division by a variable.

(define (divisions n d) (list (quotient n d) (remainder n d) (modulo n d) (floor-quotient n d)))
(define-syntax agree?
  (syntax-rules ()
    ((_ d ...)
     (list (let ((most (* d (quotient 536870911 d))))
             (equal? (map (lambda (n) (list (quotient n d) (remainder n d) (modulo n d) (floor-quotient n d)))
                          (dividends d most))
                     (map (lambda (n) (divisions n d)) (dividends d most))))
           ...))))
(define (dividends d most) (list 0 1 -1 d (- d) (- d 1) (- 1 d) most (- most) (- most 1) (- 1 most) 536870911 -536870912))
(show (agree? 3 7 10 641 65521 536870911))
