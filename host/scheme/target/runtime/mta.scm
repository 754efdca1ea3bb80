;;; Cheney on the M.T.A. At the limit, what is live in the stack moves to the heap, and the stack
;;; starts again from its base. Frames are objects there like any other, so nothing parses them.

(define-variables (%remembered-end 0))

(define-handler (%boot) (program)
  (%start-stack-cache!)
  (%set-bounds! (%word STACK.limit) (%word 0))
  (%remembered-end HEAP.area))

(define-inline (%collect-stack!)
  (let ((start (%copy (%hp))))
    (%update-live-values! #f)
    (let update ((entry (%word HEAP.area)))
      (when (%< entry (%remembered-end))
        (let ((address (%load entry 0)))
          (%update! address (%word 0) (%load address 0) #f)
          (update (%+ entry WORD-BYTES)))))
    (%scan! start #f)
    (%remembered-end HEAP.area)
    (%sp (%base))))

(define-handler (%handle-overflow) (overflow all-registers)
  (%save-registers!)
  (%collect-stack!)
  (%restore-registers!)
  (%retry))

;; A word outside the stack now points into it.
(define-handler (%remember address) (check)
  (let ((end (%+ (%remembered-end) WORD-BYTES)))
    (%store! end -4 address)
    (%remembered-end end)
    (when (%= end HEAP.area-end) (%cold (%overflow)))))

;; A capture moves nothing, and allocates as the program does, so this handler is there only to be counted.
(define-handler (%return-address) (capture counted) (%copy (%link)))

(cond-expand
  (nursery-objects
   (define-inline (%continuation)
     (let ((return-address (%return-address)))
       (%make TYPES.frame (%as-value (%frames)) return-address))))
  (else
   ;; With objects in the heap, only continuations point into the stack from outside. Each claims a
   ;; doubleword of it, so the stack fills no later than the area does.
   (define-handler (%remembered-continuation) (program)
     (%store! (%remembered-end) 0 (%+ (%hp) HEAP-FRAME.next))
     (%remembered-end (%+ (%remembered-end) WORD-BYTES))
     (%answer (%reify-frames)))
   (define-inline (%continuation)
     (%claim! OBJECT-ALIGNMENT)
     (%return-address)
     (%remembered-continuation))))

(define-handler (%throw continuation value) (throw counted never-returns)
  (%return-through continuation value))

(define-inline (%enter-continuation! continuation) (%follow! continuation))

;; Only a continuation may point into the stack from the heap, so the anchor is one.
(define-inline (%note-frame! entry token) (%escape-anchor entry (%continuation)))

(define-handler (%cut extent value) (throw counted never-returns)
  (let ((anchor (%escape-anchor (%escape-entry extent))))
    (if (%= anchor IMMEDIATES.false)
        (%cut-chain (%find-in-chain extent (%special SPECIAL.lr)) extent value)
        (%return-through anchor value))))

(define-handler (%before-collection) (inherited all-registers)
  (%collect-stack!)
  (%copy-heap))

(define-inline (%after-scan!) #f)

(define (%walk-continuation) (%walk-chain (%special SPECIAL.lr)))
