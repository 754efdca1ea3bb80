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

;;; A parameter always holds its present value. A binding is a wind that swaps that with another, or else
;;; a frame of runtime/binding-frames.scm.

(define-syntax %if-binding-frames
  (syntax-rules ()
    ((_ then otherwise) (cond-expand (binding-frames (%if-reachable %parameterize then otherwise)) (else otherwise)))))

;; The binding frames that are in force, as a value.
(define-inline (%present-bindings) (%if-binding-frames (%hook-bindings) #f))
(define-inline (%restore-bindings! bindings) (%if-binding-frames (%rebind-to bindings) #f))

(define (%parameterize parameters given thunk)
  (let* ((states (map %parameter-state parameters))
         (others (map (lambda (state value) (if (%cdr state) ((%cdr state) value) value)) states given)))
    (cond-expand
      (binding-frames
       (let bind ((states states) (others others))
         (cond ((null? states) (thunk))
               (else (%bind! (%car states) (%car others))
                     (let ((result (bind (%cdr states) (%cdr others))))
                       (%unbind!)
                       result)))))
      (else
       (define (swap!)
         (let ((present (map car states)))
           (for-each set-car! states others)
           (set! others present)))
       (dynamic-wind swap! thunk swap!)))))
