;;; Copies of a stack. A chunk holds the next older chunk or 0, the address that leads into its
;;; youngest frame, a word of padding, and then frames just as they were. The strategy defines
;;; (%top), the address above the stack.

(define-inline (%chunk-frames address) (%+ address 16))
(define-inline (%chunk-end address header) (%+ (%+ address WORD-BYTES) (%u>> header HEADER.size-shift)))

(define-inline (%make-chunk return-address start end)
  (let ((address (%copy (%hp))))
    (%store! address 0 (%header TYPES.continuation (%+ (%- end start) 12)))
    (%store! address HEAP-FRAME.next (%frames))
    (%store! address HEAP-FRAME.resume return-address)
    (%store! address 12 0)
    (%advance-hp! (%chunk-frames (%- end start)))
    (%copy-doublewords! (%chunk-frames address) start end)
    (%+ address TAGS.other)))

;; Replaces the stack with the frames of a chunk from `start` on.
(define-inline (%install-frames! address start end)
  (%frames (%load address HEAP-FRAME.next))
  (%sp (%- (%top) (%- end start)))
  (%copy-doublewords! (%copy (%sp)) start end))

;; Replaces it with all of them, and goes on in the youngest.
(define-inline (%reinstate chunk)
  (let* ((address (%- chunk TAGS.other))
         (start (%chunk-frames address))
         (end (%chunk-end address (%load address 0))))
    (%set-special! SPECIAL.ctr (%load address HEAP-FRAME.resume))
    (%install-frames! address start end)
    (%jump-to-count)))

;; The stack stays as it is, so a second capture copies it again.
(define-handler (%copy-stack) (capture counted)
  (if (%= (%sp) (%top)) (%copy (%frames)) (%make-chunk (%link) (%copy (%sp)) (%copy (%top)))))

(define-inline (%continuation)
  (when (%> (%+ (%hp) (%chunk-frames (%- (%top) (%sp)))) (%heap-limit))
    (%cold (%collect-for (%chunk-frames (%- (%top) (%sp))))))
  (%copy-stack))

(define-handler (%throw continuation value) (throw counted never-returns)
  (%set-register! REGISTERS.result value)
  (%reinstate continuation))

;;; Escapes: see library/escapes.scm.

(define-inline (%enter-continuation! chunk)
  (let ((address (%- chunk TAGS.other)))
    (%set-special! SPECIAL.lr (%load address HEAP-FRAME.resume))
    (%install-frames! address (%chunk-frames address) (%chunk-end address (%load address 0)))))

(define-inline (%note-frame! entry token) (%note-stack-frame! entry (%top)))

;; If the frame has overflowed, the rest of its chunk comes back with it, as at an underflow.
(define-handler (%cut extent value) (throw counted never-returns all-registers)
  (%cut-in-stack extent value %anchored? (%top)
                 (lambda (bottom)
                   (let search ((chunk (%copy (%frames))))
                     (let* ((address (%- chunk TAGS.other)) (end (%chunk-end address (%load address 0))))
                       (%find-in-frames extent (%load address HEAP-FRAME.resume) (%chunk-frames address) end
                                        (lambda (frame younger)
                                          (%install-frames! address frame end)
                                          (%cut-stack (%sp) extent value))
                                        (lambda (bottom) (search (%load address HEAP-FRAME.next)))))))))

;;; The collector finds the stack where it is.

(define-handler (%before-collection) (collection)
  (%set-special! SPECIAL.lr (%innermost-return-address))
  (%copy-heap))

(define-inline (%update-frames!)
  (%clean-frames! (%special SPECIAL.lr) (%copy (%sp)) (%top))
  (%update-words! (%copy (%sp)) (%top) #t))

(define-inline (%visit-object! address header)
  (when (%bits? header HEADER.type-mask TYPES.continuation)
    (%cold (%clean-frames! (%load address HEAP-FRAME.resume) (%chunk-frames address) (%chunk-end address header)))))

(define-handler (%after-collection) (collection) (%resume-program))

(define (%walk-continuation)
  (and (%walk-frames (%special SPECIAL.lr) (%copy (%sp)) (%copy (%top)))
       (let walk ((chunk (%copy (%frames))))
         (and (not (%= chunk 0))
              (let ((address (%- chunk TAGS.other)))
                (%walk-frames (%load address HEAP-FRAME.resume)
                              (%chunk-frames address)
                              (%chunk-end address (%load address 0))))
              (walk (%word-of chunk HEAP-FRAME.next))))))
