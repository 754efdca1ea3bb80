;;; The gc strategy. A capture or a throw only moves a pointer.

(define-handler (%boot) (program) (if #f #f))

(define-handler (%continuation) (capture counted) (%answer (%reify-frames)))

(define-handler (%throw continuation value) (throw counted never-returns)
  (%return-through continuation value))

(define-inline (%enter-continuation! continuation) (%follow! continuation))
(define-inline (%note-frame! entry token) (%anchor-frame! entry))

(define-handler (%cut extent value) (throw counted never-returns)
  (%cut-chain (%anchor-or-find extent) extent value))

(define-handler (%before-collection) (collection) (%copy-heap))
(define-inline (%after-scan!) #f)

(define (%walk-continuation) (%walk-chain (%special SPECIAL.lr)))
