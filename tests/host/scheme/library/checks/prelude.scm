;;; The files beside this one are lists of checks. Most expected values are R7RS's examples, and the rest are Guile's.

(define checks 0)

(define (compare expression expected actual)
  (set! checks (+ checks 1))
  (unless (equal? expected actual)
    (write (list expression 'gave actual 'not expected))
    (newline)))

;; (is expression datum)
(define-syntax is
  (syntax-rules ()
    ((_ expression expected) (compare 'expression 'expected expression))))

(define (failure-of thunk)
  (guard (e ((read-error? e) 'read) ((file-error? e) 'file) ((error-object? e) 'error))
    (thunk)
    'nothing))

(define-syntax fails
  (syntax-rules ()
    ((_ expression) (fails expression error))
    ((_ expression kind) (compare 'expression 'kind (failure-of (lambda () expression))))))

(define (printed print x)
  (let ((port (open-output-string)))
    (print x port)
    (get-output-string port)))

(define (parsed text) (read (open-input-string text)))
