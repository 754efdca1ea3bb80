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

(define-syntax guard
  (syntax-rules (else)
    ((_ (variable clause ... (else result ...)) first rest ...)
     (%guard (lambda () first rest ...)
             (lambda (variable) (or (%guard-clause clause) ... (lambda () (cond (else result ...)))))))
    ((_ (variable clause ...) first rest ...)
     (%guard (lambda () first rest ...)
             (lambda (variable) (or (%guard-clause clause) ...))))))

;; If the test holds, a thunk for the rest of the clause. `cond` explains one that is malformed.
(define-syntax %guard-clause
  (syntax-rules (else)
    ((_ (else . rest)) (cond (else . rest) (#f)))
    ((_ (test rest ...)) (let ((value test)) (and value (lambda () (cond (value rest ...))))))
    ((_ other) (cond other))))

(define-syntax delay
  (syntax-rules ()
    ((_ expression) (%delay (lambda () expression)))))

(define-syntax delay-force
  (syntax-rules ()
    ((_ expression) (%delay-force (lambda () expression)))))
