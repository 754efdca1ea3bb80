;; Recursion far deeper than a stack cache: Ackermann's function.

(define (ackermann m n)
  (cond ((= m 0) (+ n 1))
        ((= n 0) (ackermann (- m 1) 1))
        (else (ackermann (- m 1) (ackermann m (- n 1))))))

(define (depth n) (if (= n 0) 0 (+ 1 (depth (- n 1)))))

(display (measured (+ (ackermann 3 5) (depth 20000))))
(newline)
