;;; Binding to multiple values (SRFI 8).

(define-syntax receive
  (syntax-rules ()
    ((_ formals producer first rest ...) (let*-values ((formals producer)) first rest ...))))
