;; Baker 5J: `contcall` takes several values from a call without their reaching the heap.

(define (split n) (values (quotient n 10) (remainder n 10)))

(display (measured (contcall (lambda (tens units) (+ tens units)) split 47)))
(newline)
