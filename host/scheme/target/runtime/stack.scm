;;; The stack strategy. The stack is the strategy's area, and a continuation is one chunk.

(define-inline (%top) (%word HEAP.area-end))

(define-inline (%set-stack-limit! limit)
  (%set-bounds! limit (%word 0))
  (%base limit))

(define-handler (%boot) (program)
  (%set-stack-limit! (%word HEAP.area))
  (%sp (%top)))

;; There is room below the area for reporting that memory is exhausted.
(define-inline (%make-room-to-give-up!) (%set-stack-limit! (%word HEAP.end)))

(define-handler (%handle-overflow) (overflow)
  (%make-room-to-give-up!)
  (%set-special! SPECIAL.lr (%link))
  (%give-up))

(define-inline (%after-scan!) #f)
