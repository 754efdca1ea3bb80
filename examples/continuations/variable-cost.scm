;; Prints what it costs to make, to refer to and to assign a variable that is in a cell, over one that
;; is in the frame (Clinger, Hartheimer and Ost, section 6.3). Under --engine isa that is in instructions.

(define turns 1000)

;; Each use of a variable follows a call of this, so that it is not in a register.
(define (leaf x) x)

(define (time procedure)
  (let ((start (current-jiffy)))
    (do ((turn 0 (+ turn 1))) ((= turn turns)) (procedure turn))
    (- (current-jiffy) start)))

(define (excess in-cell in-frame)
  (quotient (- (time in-cell) (time in-frame)) turns))

;; An assignment that never runs is enough to put the variable in a cell.
(define-syntax excess-of
  (syntax-rules ()
    ((_ (x) form ...) (excess (lambda (x) (if #f (set! x 0)) form ... 0)
                              (lambda (x) form ... 0)))))

(let* ((one-reference (excess-of (x) (leaf 0) (leaf x) (leaf 0) (leaf 0)))
       (two-references (excess-of (x) (leaf 0) (leaf x) (leaf 0) (leaf x)))
       (with-assignment (excess (lambda (x) (leaf 0) (set! x (leaf x)) (leaf 0) (leaf x) 0)
                                (lambda (x) (leaf 0) (let ((x (leaf x))) (leaf 0) (leaf x) 0))))
       (reference (- two-references one-reference)))
  (display (list (- one-reference reference) reference (- with-assignment two-references)))
  (newline))
