;;; Exceptions (R7RS 6.11), and the errors that the compiler's code and the library signal.

;; The message is a list of symbols, strings and fixnums, to be displayed one after another.
(define-record-type error-object
  (%error-object kind message irritants)
  error-object?
  (kind %error-kind)
  (message %error-message)
  (irritants error-object-irritants))

(define (error-object-message condition)
  (check 'error-object-message (error-object? condition) "an error object")
  (let ((pieces (%error-message condition)))
    (if (null? (%cdr pieces))
        (%car pieces)
        (apply string-append
               (map (lambda (piece)
                      (cond ((symbol? piece) (symbol->string piece))
                            ((string? piece) piece)
                            (else (number->string piece))))
                    pieces)))))

(define (file-error? x) (and (error-object? x) (%eq? (%error-kind x) 'file)))
(define (read-error? x) (and (error-object? x) (%eq? (%error-kind x) 'read)))

(define %handlers '())

(define (%with-handlers handlers thunk)
  (let ((outer %handlers))
    (dynamic-wind (lambda () (set! %handlers handlers)) thunk (lambda () (set! %handlers outer)))))

(define (with-exception-handler handler thunk)
  (check 'with-exception-handler (procedure? handler) "a procedure")
  (%with-handlers (%heap-cons handler %handlers) thunk))

;; Calls the innermost handler with the others in force, and then `finish` on its result.
(define-inline (%handle condition finish)
  (%if-reachable with-exception-handler
                 (let ((handlers %handlers))
                   (if (null? handlers)
                       (%report-uncaught condition)
                       (%with-handlers (%cdr handlers) (lambda () (finish ((%car handlers) condition))))))
                 (%report-uncaught condition)))

(define (raise-continuable condition) (%handle condition (lambda (result) result)))

(define-failure (raise condition)
  (%handle condition
           (lambda (result)
             (%signal 'handler '("a handler returned from the non-continuable exception") (list condition)))))

;; `select` makes the clauses' tests, and gives a thunk for the rest of the one that holds, or #f. The
;; tests need the dynamic environment of the guard, but not its frames. So those of the raise stay
;; until a clause is chosen, and passing the object on takes no continuation.
(define (%guard body select)
  (%declare tail)
  ((%call-with-escape
    (lambda (leave)
      (let ((at-guard %winds))
        (with-exception-handler
         (lambda (condition)
           (let ((at-raise %winds) (bindings (%present-bindings)))
             (%visit! at-guard (%wind-bindings (%car at-guard)))
             (cond ((select condition) => leave)
                   (else (%visit! at-raise bindings)
                         (raise-continuable condition)))))
         (lambda ()
           (let ((result (body)))
             (lambda () result)))))))))

(define-failure (%signal kind message irritants)
  (raise (%heap (%error-object kind message irritants))))

(define-failure (error message . irritants) (%signal 'error (list message) irritants))

(define-failure (%wrong-type who expected x)
  (%signal 'type (list who ": expected " expected ", but got") (list x)))

(define-failure (%bad-index sequence index who)
  (check who (%fixnum? index) "an index")
  (%signal 'range (list who ": the index " index " is out of range for") (list sequence)))

(define-failure (%bad-length length most who)
  (%signal 'range (list who ": expected a length from 0 to " most ", but got") (list length)))

(define-failure (%not-a-procedure x) (%signal 'type '("attempt to call a non-procedure:") (list x)))
(define-failure (%wrong-count complaint count) (%signal 'arity (list complaint " " count) '()))
(define-failure (%unbound complaint) (%signal 'unbound (list complaint) '()))
