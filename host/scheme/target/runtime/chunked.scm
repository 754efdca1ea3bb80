;;; The chunked stack. The stack cache overflows as two chunks and underflows by one, so a recursion
;;; that hovers at the limit does not trap on every call.

(define-syntax %top (syntax-rules () ((_) (%base))))

(define-handler (%boot) (program) (%start-stack-cache!))

(define-handler (%handle-overflow) (overflow)
  (let ((middle
         (let find ((return-address (%copy (%link))) (frame (%copy (%sp))))
           (let ((older (%+ frame (%frame-bytes (%descriptor return-address))))
                 (return-address (%load frame STACK-FRAME.return-address)))
             (cond ((%< older (%- (%base) (%u>> STACK.bytes 1))) (find return-address older))
                   (else
                    (%store! frame STACK-FRAME.return-address VECTORS.bottom)
                    (unless (%= older (%base)) (%frames (%make-chunk return-address older (%base))))
                    older))))))
    (%frames (%make-chunk (%link) (%copy (%sp)) middle)))
  (%sp (%base))
  (%link VECTORS.bottom)
  (%retry))

(define-handler (%refill) (underflow) (%reinstate (%frames)))

(define-inline (%after-scan!) #f)
