;;; Assertions. As in R6RS, one that holds gives the value of its test.

(define-syntax assert
  (syntax-rules ()
    ((_ test irritant ...) (or test (%assertion-failed (list 'test irritant ...))))))

(define-failure (%assertion-failed irritants) (%signal 'assertion '("assertion failed:") irritants))
