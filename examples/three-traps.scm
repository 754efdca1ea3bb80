;; Takes each of the coprocessor's three traps. docs/tutorial.md follows the second eviction.

(define remembered #f)

;; The pair starts in this frame. A global variable outlives the frame, so the store evicts it.
(define (remember! x y)
  (let ((point (cons x y)))
    (set! remembered point)
    (+ x y)))

;; Too deep for the stack cache: it overflows on the way down, and underflows on the way back.
(define (sum-to n)
  (if (= n 0)
      0
      (+ n (sum-to (- n 1)))))

(remember! 1 2)
(display (remember! 3 4))
(newline)
(display (sum-to 1100))
(newline)
(display remembered)
(newline)
