;; Takeuchi's function, as in ../benchmarks/calls.scm, where each call captures its continuation and
;; each result is thrown to one (Clinger, Hartheimer and Ost, section 9).

(define-syntax with-return
  (syntax-rules ()
    ((_ x y z) (call/cc (lambda (return) (ctak return x y z))))))

(define (ctak return x y z)
  (if (< y x)
      (with-return (with-return (- x 1) y z)
                   (with-return (- y 1) z x)
                   (with-return (- z 1) x y))
      (return z)))

(display (measured (with-return 18 12 6)))
(newline)
