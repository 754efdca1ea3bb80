;;; Small procedures that older programs expect, and that R7RS lacks.

(define-inline (void . ignored) (if #f #f))
(define-inline (1+ n) (+ n 1))
(define-inline (1- n) (- n 1))
(define add1 1+)
(define sub1 1-)
(define -1+ 1-)
