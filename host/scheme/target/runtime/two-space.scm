;;; The two-space collector.

(define-handler (%copy-heap) (collection all-registers)
  (let ((space (%flip!)))
    (%update-frames!)
    (%update-live-values! #t)
    (%update-statics!)
    (%scan! space #t)
    (%heap-limit (%+ space HEAP.usable)))
  (%after-scan!)
  (if (%enough-room?) (%end-collection) (%give-up)))

;;; It has no nursery.

(define-inline (%young? x) #f)
(define-inline (%tenure x) x)
(define-inline (%close-nursery!) #f)
(define-inline (%release-resume!) #f)
