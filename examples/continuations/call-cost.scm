;; Prints what a non-tail call adds to a procedure, the callee's one instruction included. Under
;; --engine isa that is in instructions, and otherwise in cycles.

(define turns 1000)

(define (leaf x) x)
(define (without-call x) (leaf x))
(define (with-call x) (leaf (leaf x)))

(define (time procedure)
  (let ((start (current-jiffy)))
    (do ((turn 0 (+ turn 1))) ((= turn turns)) (procedure turn))
    (- (current-jiffy) start)))

;; The first run warms the caches and any free list.
(time with-call)
(display (quotient (- (time with-call) (time without-call)) turns))
(newline)
