;;; The public names of library/escapes.scm. Many a program defines its own, and must not bring these in.

(define-inline (call-with-escape-continuation receiver)
  (check 'call-with-escape-continuation (procedure? receiver) "a procedure")
  (%call-with-escape receiver))

(define call/ec call-with-escape-continuation)
