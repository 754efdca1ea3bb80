;;; Promises (R7RS 4.2.5). Those that `delay-force` has chained share one state, so a chain takes
;;; bounded space. A state is a pair of its kind and a value or a thunk.

(define-record-type promise (%promise state) promise? (state %promise-state %set-promise-state!))

(define-inline (%delay thunk) (%promise (cons 'value thunk)))
(define-inline (%delay-force thunk) (%promise (cons 'promise thunk)))

(define-inline (make-promise x) (if (promise? x) x (%promise (cons 'done x))))

(define (force x)
  (if (promise? x)
      (let* ((state (%promise-state x)) (kind (%car state)))
        (if (%eq? kind 'done)
            (%cdr state)
            ;; The thunk may force this very promise, and then the first answer stands.
            (let* ((result ((%cdr state))) (state (%promise-state x)))
              (cond ((%eq? (%car state) 'done))
                    ((%eq? kind 'value)
                     (%set-car! state 'done)
                     (%set-cdr! state result))
                    (else
                     (check 'delay-force (promise? result) "a promise")
                     (%set-car! state (%car (%promise-state result)))
                     (%set-cdr! state (%cdr (%promise-state result)))
                     (%set-promise-state! result state)))
              (force x))))
      x))
