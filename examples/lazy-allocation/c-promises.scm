;; Baker 5C: an argument that is passed unevaluated costs no heap, whether or not it is forced.

(define (choose first? a b)
  (+ 1 (force (if first? a b))))

(define (pick n)
  (+ 1 (choose (> n 0) (delay (* n 2)) (delay (quotient 1 0)))))

(display (measured (pick 20)))
(newline)
