;; Baker 5B: a closure that is passed down stays on the stack, and so does the cell of a variable
;; that it assigns. One that is returned moves to the heap, once.

(define (repeat n action)
  (when (> n 0)
    (action n)
    (repeat (- n 1) action)))

(define (sum-to n)
  (let ((sum 0))
    (repeat n (lambda (i) (set! sum (+ sum i))))
    sum))

(define (make-adder n) (lambda (x) (+ x n)))

(display (measured (+ 1 ((make-adder (sum-to 100)) 1))))
(newline)
