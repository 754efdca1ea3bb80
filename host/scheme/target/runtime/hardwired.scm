;;; What the heap limit and the copier leave to software: see docs/copier.md. Every word here is raw.

;; The claim is tried again, so the collector must leave room for it.
(define-handler (%heap-interrupt) (collection)
  (%store! RUNTIME-WORDS.wanted 0 (%- (%special SPECIAL.dar) (%hp)))
  (%resume (%special SPECIAL.srr0))
  (%collect-and-resume))

;; The copies from `start` on may point into the stack, and may have filled the heap.
(define-handler (%after-copy start) (inherited)
  (cond-expand (frame-objects (%scan! start #f)) (else #f))
  (when (%heap-full?)
    (%cold (begin (%resume (%special SPECIAL.srr0)) (%collect-and-resume))))
  (%set-special! SPECIAL.ctr (%special SPECIAL.srr0))
  (%jump-to-count))

;; After an overflow the live registers may point into the stack too.
(define-handler (%after-spill start) (overflow all-registers)
  (%resume (%special SPECIAL.srr0))
  (%link VECTORS.bottom)
  (cond-expand
    (frame-objects
     (%save-registers!)
     (%update-saved-registers! (%live-registers (%resume)) #f)
     (%scan! start #f)
     (%restore-registers!))
    (else #f))
  (%retry))
