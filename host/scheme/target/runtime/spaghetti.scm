;;; The spaghetti stack. r1 is the lowest frame in its area. A frame's header counts the references
;;; to it beyond the first, from younger frames, from continuations and from the running program.
;;;
;;; Only the collector can tell that a continuation is dead. It also compacts the area, by moving the
;;; frames that are still needed to the heap, where they are shared for good and have no count.

(define-inline (%one-reference) (%word #x400000))

(define-inline (%counted? header) (%bits? header HEADER.type-mask TYPES.frame))

(define-inline (%shared-for-good header)
  (%xor (%and header (%- (%one-reference) 1)) (%xor TYPES.frame TYPES.continuation)))

(define-inline (%retain! frame)
  (unless (%= frame 0)
    (let ((header (%word-of frame 0)))
      (when (%counted? header)
        (let ((more (%+ header (%one-reference))))
          (%word-of frame 0 (if (%< more 0) (%cold (%shared-for-good header)) more)))))))

(define-inline (%empty-area!) (%sp HEAP.area-end))

(define-handler (%boot) (program)
  (%set-bounds! (%word HEAP.area) (%word 0))
  (%base HEAP.area)
  (%empty-area!))

;; A return through a frame that stays. The program's reference passes to the caller's frame.
(define-handler (%leave-shared-frame) (underflow counted)
  (let ((header (%word-of (%frames) 0)))
    (when (%counted? header) (%word-of (%frames) 0 (%- header (%one-reference))))
    (%retain! (%word-of (%frames) HEAP-FRAME.next))))

(define-handler (%continuation) (capture counted)
  (%retain! (%frames))
  (%answer (%reify-frames)))

;; The program's reference passes to this frame, and those that only it held are freed.
(define-inline (%move-reference! target)
  (%retain! target)
  (let release ((frame (%copy (%frames))))
    (let ((header (%word-of frame 0)))
      (cond ((not (%counted? header)))
            ((%u< header (%one-reference))
             (%sp (%+ (%sp) (%object-bytes (%u>> header HEADER.size-shift))))
             (release (%word-of frame HEAP-FRAME.next)))
            (else (%word-of frame 0 (%- header (%one-reference))))))))

(define-handler (%throw continuation value) (throw counted never-returns)
  (%move-reference! (%word-of continuation HEAP-FRAME.next))
  (%return-through continuation value))

(define-inline (%enter-continuation! continuation)
  (%move-reference! (%word-of continuation HEAP-FRAME.next))
  (%follow! continuation))

;; The anchor is not counted, so the frame is freed at its return like any other.
(define-inline (%note-frame! entry token) (%anchor-frame! entry))

(define-handler (%cut extent value) (throw counted never-returns)
  (let ((frame (%anchor-or-find extent)))
    (%move-reference! frame)
    (%cut-chain frame extent value)))

(define-handler (%handle-overflow) (overflow) (%retry #t))

(define-handler (%before-collection) (collection)
  (let share ((frame (%copy (%sp))))
    (when (%< frame HEAP.area-end)
      (let* ((header (%load frame 0))
             (plain (if (%counted? header) (%shared-for-good header) header)))
        (%store! frame 0 plain)
        (share (%+ frame (%object-bytes (%u>> plain HEADER.size-shift)))))))
  (%copy-heap))

(define-inline (%after-scan!) (%empty-area!))

(define (%walk-continuation) (%walk-chain (%special SPECIAL.lr)))
