;;; The ways into a strategy's handlers and out of them. Every word here is raw.

;; Tells the coprocessor, if there is one. A base of 0 never underflows.
(define-inline (%set-bounds! limit base)
  (cond-expand
    ((or hardware-overflow hardware-tro hardware-underflow)
     (%set-special! SPECIAL.stack-limit limit)
     (%set-special! SPECIAL.stack-base base))
    (else #f)))

(define-inline (%start-stack-cache!)
  (%set-bounds! (%word STACK.limit) (%word STACK.base))
  (%base STACK.base)
  (%sp STACK.base))

(define-inline (%heap-full?) (%> (%hp) (%heap-limit)))

;; Ends a handler that the program has called, and that may have filled the heap.
(define-inline (%answer value)
  (if (%heap-full?)
      (%cold (begin (%set-register! REGISTERS.keeper value) (%collect)))
      value))

(define-inline (%return-to return-address value)
  (%set-special! SPECIAL.lr return-address)
  (%set-register! REGISTERS.result value)
  (%return-to-link))

;;; The two ways into a strategy's %handle-overflow, and the way out of it.

(define-handler (%overflow) (overflow counted)
  (%resume (%special SPECIAL.lr))
  (%handle-overflow))

(define-handler (%overflow-interrupt) (overflow)
  (%resume (%special SPECIAL.srr0))
  (%link (%special SPECIAL.lr))
  (%handle-overflow))

(define-syntax %retry
  (syntax-rules ()
    ((_) (%retry (%heap-full?)))
    ((_ collect?)
     (begin (%set-special! SPECIAL.lr (%link))
            (%set-special! SPECIAL.ctr (%resume))
            (when collect? (%cold (%collect-and-resume)))
            (%release-resume!)
            (%set-register! REGISTERS.scratch (%link))
            (%jump-to-count)))))
