;; Each turn builds a chain on the stack and stores it in a global, which evicts it in one trap.

(define links 10)
(define kept #f)

(define (build n rest)
  (if (= n 0)
      (begin (set! kept rest) 0)
      (+ 1 (build (- n 1) (cons n rest)))))

(measured (do ((turn 0 (+ turn 1))) ((= turn 1000)) (build links '())))
