;;; Parameter objects (R7RS 4.2.6). Called with this key, one gives the pair of its value and converter.

(define %parameter-key "parameter")

(define (%make-parameter state)
  (%heap (case-lambda
           (() (%car state))
           ((key) (if (%eq? key %parameter-key)
                      state
                      (%wrong-count "a parameter takes 0 arguments, but got" 1))))))

(define make-parameter
  (case-lambda
    ((value) (%make-parameter (%heap-cons value #f)))
    ((value convert) (%make-parameter (%heap-cons (convert value) convert)))))

;; All parameters share the code of this one.
(define %some-parameter (%make-parameter (%heap-cons #f #f)))

(define-inline (%parameter? x)
  (and (procedure? x)
       (%= (%raw-field x TAGS.procedure CLOSURE.code)
           (%raw-field %some-parameter TAGS.procedure CLOSURE.code))))

(define (%parameter-state parameter)
  (check 'parameterize (%parameter? parameter) "a parameter")
  (parameter %parameter-key))

(define (%parameterize parameters given thunk)
  (let* ((states (map %parameter-state parameters))
         (others (map (lambda (state value) (if (%cdr state) ((%cdr state) value) value)) states given)))
    (define (swap!)
      (let ((present (map car states)))
        (for-each set-car! states others)
        (set! others present)))
    (dynamic-wind swap! thunk swap!)))
