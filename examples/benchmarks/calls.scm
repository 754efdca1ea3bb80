;; Calls and fixnum arithmetic: Takeuchi's function.

(define (tak x y z)
  (if (< y x)
      (tak (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y))
      z))

(display (measured (tak 18 12 6)))
(newline)
