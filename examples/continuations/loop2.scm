;; The countdown of loop1.scm, where each turn is a throw to one continuation that was captured at
;; the start (Clinger, Hartheimer and Ost, section 9).

(define turns 100000)

(define (count-down left)
  (let ((again #f))
    (call/cc (lambda (here) (set! again here)))
    (cond ((= left 0) 'done)
          (else (set! left (- left 1))
                (again #t)))))

(display (measured (count-down turns)))
(newline)
