;; A deep recursion whose frames have four words: a return address and three values. Nearly all are
;; spilled, and then refilled one at a time.

(define (descend n a b)
  (if (= n 0)
      0
      (+ (descend (- n 1) b a) n a b)))

(display (measured (descend 10000 1 2)))
(newline)
