;;; Derived syntax that the expander does not know itself (R7RS section 4.2).

(define-syntax let*-values
  (syntax-rules ()
    ((_ () first rest ...)
     (let () first rest ...))
    ((_ ((formals init)) first rest ...)
     (call-with-values (lambda () init) (lambda formals first rest ...)))
    ((_ ((formals init) binding ...) first rest ...)
     (call-with-values (lambda () init)
       (lambda formals (let*-values (binding ...) first rest ...))))))

;; Each init but the first is closed over before any variable is bound, so it sees none of them.
(define-syntax let-values
  (syntax-rules ()
    ((_ () first rest ...)
     (let () first rest ...))
    ((_ ((formals init) (later-formals later-init) ...) first rest ...)
     (%close-inits ((later-formals later-init) ...) ((formals init)) first rest ...))))

(define-syntax %close-inits
  (syntax-rules ()
    ((_ () closed . body)
     (let*-values closed . body))
    ((_ ((formals init) . open) (closed ...) . body)
     (let ((producer (lambda () init)))
       (%close-inits open (closed ... (formals (producer))) . body)))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) first rest ...)
     (%parameterize (list parameter ...) (list value ...) (lambda () first rest ...)))))

;; %guard calls the second procedure in the continuation of the guard, with the raised object and a
;; thunk that goes back to where it was raised and passes it on with raise-continuable.
(define-syntax guard
  (syntax-rules (else)
    ((_ (variable clause ... (else result ...)) first rest ...)
     (%guard (lambda () first rest ...)
             (lambda (variable decline) (cond clause ... (else result ...)))))
    ((_ (variable clause ...) first rest ...)
     (%guard (lambda () first rest ...)
             (lambda (variable decline) (cond clause ... (else (decline))))))))

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (%delay (lambda () expression)))))

(define-syntax delay-force
  (syntax-rules ()
    ((_ expression) (%delay-force (lambda () expression)))))
