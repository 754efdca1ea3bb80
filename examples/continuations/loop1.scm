;; An ordinary countdown, which loop2.scm is timed against (Clinger, Hartheimer and Ost, section 9).

(define turns 100000)

(define (count-down left)
  (if (= left 0)
      'done
      (count-down (- left 1))))

(display (measured (count-down turns)))
(newline)
