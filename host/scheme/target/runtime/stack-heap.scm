;;; The stack/heap strategy. The frames in the cache are younger than those of the chain.

(define-handler (%boot) (program) (%start-stack-cache!))

;; Each copy is written as if another will follow it, and the last is then pointed at the chain.
(define-inline (%move-frames!)
  (let ((start (%copy (%hp))))
    (unless (%= (%sp) (%base))
      (let move ((return-address (%copy (%link))) (frame (%copy (%sp))))
        (let* ((descriptor (%descriptor return-address))
               (slots (%slot-bytes descriptor))
               (older (%load frame STACK-FRAME.return-address))
               (copy (%copy (%hp))))
          (%store! copy 0 (%+ (%<< slots HEADER.size-shift) (%header TYPES.frame 8)))
          (%store! copy HEAP-FRAME.resume older)
          (%advance-hp! (%object-bytes (%+ slots 8)))
          (%copy-slots! copy (%word HEAP-FRAME.slots) frame (%word STACK-FRAME.slots) slots (%word 0))
          (let ((frame (%+ frame (%frame-bytes descriptor))))
            (cond ((%= frame (%base)) (%store! copy HEAP-FRAME.next (%frames)))
                  (else (%store! copy HEAP-FRAME.next (%+ (%hp) TAGS.other))
                        (move older frame))))))
      (%frames (%+ start TAGS.other))
      (%sp (%base)))))

(define-handler (%handle-overflow) (overflow)
  (%move-frames!)
  (%retry))

;; The underflow unit has stopped a return. The table has the code that finds its frame in the heap.
(define-handler (%refill) (underflow)
  (%set-special! SPECIAL.ctr (%live-registers (%special SPECIAL.lr)))
  (%jump-to-count))

(define-handler (%continuation) (capture counted)
  (%move-frames!)
  (%answer (%reify-frames)))

(define-handler (%throw continuation value) (throw counted never-returns)
  (%sp (%base))
  (%return-through continuation value))

(define-inline (%enter-continuation! continuation)
  (%sp (%base))
  (%follow! continuation))

(define-inline (%note-frame! entry token) (%note-stack-frame! entry (%base)))

(define-handler (%cut extent value) (throw counted never-returns all-registers)
  (%cut-in-stack extent value %anchored? (%base)
                 (lambda (return-address)
                   (%sp (%base))
                   (%cut-chain (%find-in-chain extent return-address) extent value))))

(define-handler (%before-collection) (inherited)
  (%move-frames!)
  (%copy-heap))

(define-inline (%after-scan!) #f)

(define (%walk-continuation)
  (let walk ((return-address (%special SPECIAL.lr)) (frame (%copy (%sp))))
    (if (%= frame (%base))
        (%walk-chain return-address)
        (and (%note-return-address! return-address)
             (walk (%load frame STACK-FRAME.return-address)
                   (%older-frame frame (%descriptor return-address)))))))
