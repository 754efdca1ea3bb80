;;; The heap strategy. r1 is the free list, which is never empty.

(define-inline (%uniform-payload) (%+ 8 (%<< STRATEGY.slots 2)))

;; Makes a list of free frames.
(define-inline (%new-frames)
  (let make ((count (%word 8)) (list (%word 0)))
    (if (%= count 0)
        list
        (let ((frame (%+ (%hp) TAGS.other)))
          (%store! (%hp) 0 (%header TYPES.frame (%uniform-payload)))
          (%store! (%hp) HEAP-FRAME.resume list)
          (%advance-hp! (%object-bytes (%uniform-payload)))
          (make (%- count 1) frame)))))

;; The oldest frame has no slots, and its link of 0 says that it is captured.
(define-handler (%boot) (program)
  (%frames (%reify-frames))
  (%sp (%new-frames))
  (%set-bounds! (%word MEMORY-MAP.heap) (%word 0)))

;; The last free frame has just been linked in, and goes back.
(define-handler (%handle-overflow) (overflow)
  (cond-expand (hardware-overflow (%resume (%- (%resume) 8))) (else #f))
  (%sp (%frames))
  (%frames (%word-of (%sp) HEAP-FRAME.next))
  (%word-of (%sp) HEAP-FRAME.resume (%new-frames))
  (%retry))

;; Goes up to the first captured frame. Slots that a frame does not use still hold what an earlier
;; call left there, which must not keep anything alive.
(define-inline (%tidy-frames! capture?)
  (let tidy ((return-address (%copy (%link))) (frame (%copy (%frames))))
    (let ((next (%word-of frame HEAP-FRAME.next)))
      (unless (%bits? next STRATEGY.uncaptured 0)
        (let ((slots (%+ frame (%- HEAP-FRAME.slots TAGS.other))))
          (%clear-words! (%+ slots (%slot-bytes (%descriptor return-address)))
                         (%+ slots (%<< STRATEGY.slots 2))))
        (when capture? (%word-of frame HEAP-FRAME.next (%xor next STRATEGY.uncaptured)))
        (tidy (%word-of frame HEAP-FRAME.resume) next)))))

(define-handler (%continuation) (capture counted)
  (%tidy-frames! #t)
  (%answer (%reify-frames)))

(define-handler (%throw continuation value) (throw counted never-returns)
  (%return-through continuation value))

(define-inline (%enter-continuation! continuation) (%follow! continuation))
(define-inline (%note-frame! entry token) (%anchor-frame! entry))

(define-handler (%cut extent value) (throw counted never-returns)
  (%cut-chain (%anchor-or-find extent) extent value))

(define-handler (%before-collection) (collection)
  (%tidy-frames! #f)
  (%copy-heap))

(define-inline (%after-scan!) (%sp (%new-frames)))

(define (%walk-continuation) (%walk-chain (%special SPECIAL.lr)))
