;;; The files beside this one are lists of checks. The expected values follow R7RS and Unicode, and many are
;;; R7RS's own examples. Where those leave a choice, such as how a record prints, the checks pin ours.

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
