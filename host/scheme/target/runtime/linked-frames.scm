;;; Frames that are objects, chained from the continuation register. Each holds its own return
;;; address, so a continuation is a frame with no slots: a chain, and the address that leads into it.

(define-inline (%reify-frames)
  (let ((continuation (%+ (%hp) TAGS.other)))
    (%store! (%hp) 0 (%header TYPES.frame 8))
    (%store! (%hp) HEAP-FRAME.next (%frames))
    (%store! (%hp) HEAP-FRAME.resume (%link))
    (%advance-hp! (%object-bytes 8))
    continuation))

(define-inline (%return-through continuation value)
  (%frames (%word-of continuation HEAP-FRAME.next))
  (%return-to (%word-of continuation HEAP-FRAME.resume) value))

(define-inline (%follow! continuation)
  (%frames (%word-of continuation HEAP-FRAME.next))
  (%set-special! SPECIAL.lr (%word-of continuation HEAP-FRAME.resume)))

(define-inline (%walk-chain return-address)
  (let walk ((return-address return-address) (frame (%copy (%frames))))
    (and (%note-return-address! return-address)
         (not (%= frame 0))
         (let ((address (%and frame (%- 0 OBJECT-ALIGNMENT))))
           (walk (%load address HEAP-FRAME.resume) (%load address HEAP-FRAME.next))))))

;;; Escapes: see library/escapes.scm. Where the frames are all in the chain, the anchor is the frame itself.

(define-inline (%find-in-chain extent return-address)
  (let ((wanted (%escape-resume (%escape-entry extent))))
    (let find ((return-address return-address) (frame (%copy (%frames))))
      (let ((address (%and frame (%- 0 OBJECT-ALIGNMENT))))
        (if (%escape-frame? extent wanted return-address address (%word HEAP-FRAME.slots))
            (%+ address TAGS.other)
            (find (%load address HEAP-FRAME.resume) (%load address HEAP-FRAME.next)))))))

(define-inline (%anchor-frame! entry) (%escape-anchor entry (%as-value (%frames))))

(define-inline (%anchor-or-find extent)
  (let ((anchor (%escape-anchor (%escape-entry extent))))
    (if (%= anchor IMMEDIATES.false) (%find-in-chain extent (%special SPECIAL.lr)) anchor)))

(define-inline (%cut-chain frame extent value)
  (%frames frame)
  (%return-to (%escape-resume (%escape-entry extent)) value))

;;; To the collector these frames are objects like any other.

(define-inline (%update-frames!) #f)
(define-inline (%visit-object! address header) #f)

(define-handler (%after-collection) (collection) (%resume-program))
