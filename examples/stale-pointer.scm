;; Uses a pointer to a pair that has been evicted. docs/tutorial.md follows it to the copy.

(define remembered #f)

;; The store evicts the list, and the pair with it. `point` still holds the pair's old address.
(define (remember-and-clear! x y)
  (let ((point (cons x y)))
    (set! remembered (list point))
    (set-car! point 0)
    y))

(remember-and-clear! 1 2)
(remember-and-clear! 3 4)
(display remembered)
(newline)
