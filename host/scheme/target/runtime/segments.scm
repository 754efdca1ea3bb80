;;; Stack segments in the heap. The program runs in the part of a segment from the limit, in r29, up
;;; to (%segment-base). A record stands for frames that have been split off, and that stay where they
;;; are: it has the next record or 0, the address that leads into them, their bounds, and a state,
;;; which only one-shot continuations use.

(define-variables (%segment-base 0) (%free-segments 4))

(define-syntax define-record-words
  (syntax-rules ()
    ((_ (name offset) ...)
     (begin (define-syntax name
              (syntax-rules ()
                ((_ record) (%word-of record offset))
                ((_ record word) (%word-of record offset word))))
            ...))))

(define-record-words
  (%record-next HEAP-FRAME.next) (%record-resume HEAP-FRAME.resume)
  (%record-start 12) (%record-end 16) (%record-state 20))

(define-inline (%make-segment-record next return-address start end state)
  (let ((record (%+ (%hp) TAGS.other)))
    (%store! (%hp) 0 (%header TYPES.continuation 20))
    (%advance-hp! 24)
    (%record-next record next)
    (%record-resume record return-address)
    (%record-start record start)
    (%record-end record end)
    (%record-state record state)
    record))

(define-inline (%enter-segment! limit base)
  (%base limit)
  (%segment-base base)
  (%set-bounds! limit base))

;; A software test for overflow comes after the frame's first store, so there is room for any frame
;; below the limit. Nothing points at a segment, and the collector never sees one.
(define-inline (%new-segment!)
  (let ((limit (%+ (%hp) (%load RUNTIME-WORDS.largest-frame 0))))
    (%hp (%+ limit STACK.bytes))
    (%enter-segment! limit (%hp))
    (%sp (%hp))))

(define-handler (%boot) (program) (%new-segment!))

;; The frames of the running part become a record, and the program goes on below them.
(define-inline (%split! return-address state)
  (unless (%= (%sp) (%segment-base))
    (%frames (%make-segment-record (%frames) return-address (%sp) (%segment-base) state))
    (%enter-segment! (%base) (%sp))
    (%link VECTORS.bottom)))

(define-handler (%handle-overflow) (overflow)
  (%split! (%link) (%word 0))
  (%fresh-segment!)
  (%retry))

;; Ends a record with `frame`. The frames from `older` on, which the return address leads into, get the next.
(define-inline (%divide! record frame return-address older)
  (%store! frame STACK-FRAME.return-address VECTORS.bottom)
  (%record-next record (%make-segment-record (%record-next record) return-address older
                                             (%record-end record) (%inherited-state record)))
  (%record-end record older))

;; Leaves no more than about 64 bytes of frames in a record, so that a return takes bounded time.
(define-inline (%shorten! record)
  (let ((bound (%+ (%record-start record) 64)))
    (when (%< bound (%record-end record))
      (let find ((return-address (%record-resume record)) (frame (%record-start record)))
        (let ((older (%+ frame (%frame-bytes (%descriptor return-address))))
              (return-address (%load frame STACK-FRAME.return-address)))
          (cond ((%< older bound) (find return-address older))
                ((%< older (%record-end record)) (%divide! record frame return-address older))))))))

;; Copies the first frames of a record into the running part, which is empty. The count register
;; gets the address at which they go on.
(define-inline (%copy-back! record)
  (%shorten! record)
  (let ((bytes (%- (%record-end record) (%record-start record))))
    (when (%< (%- (%sp) bytes) (%base)) (%cold (%fresh-segment!)))
    (%sp (%- (%sp) bytes)))
  (%set-special! SPECIAL.ctr (%record-resume record))
  (%frames (%record-next record))
  (%copy-doublewords! (%copy (%sp)) (%record-start record) (%record-end record)))

;; An underflow may allocate. If the heap is full, it is collected and the return is tried again.
(define-inline (%underflow)
  (when (%heap-full?)
    (%cold (begin (%resume (%routine 'return))
                  (%set-special! SPECIAL.lr VECTORS.bottom)
                  (%collect-and-resume))))
  (%reinstate! (%copy (%frames)))
  (%jump-to-count))

(define-handler (%refill) (underflow) (%underflow))

(define-handler (%throw continuation value) (throw counted never-returns)
  (%frames continuation)
  (%set-register! REGISTERS.result value)
  (%sp (%segment-base))
  (%underflow))

;;; Escapes: see library/escapes.scm.

(define-inline (%enter-continuation! record)
  (%frames record)
  (%sp (%segment-base))
  (%set-special! SPECIAL.lr VECTORS.bottom))

(define-inline (%note-frame! entry token) (%note-stack-frame! entry (%segment-base)))

;; If the frame has been split off, it is made the first of a record, and comes back by an underflow.
(define-handler (%cut extent value) (throw counted never-returns all-registers)
  (%cut-in-stack extent value %anchored? (%segment-base)
                 (lambda (bottom)
                   (let search ((record (%records-around extent)))
                     (%find-in-frames extent (%record-resume record) (%record-start record) (%record-end record)
                                      (lambda (frame younger)
                                        (unless (%= younger 0)
                                          (%divide! record younger (%load younger STACK-FRAME.return-address) frame))
                                        (%enter-continuation! (if (%= younger 0) record (%record-next record)))
                                        (%return-to (%word VECTORS.bottom) value))
                                      (lambda (bottom) (search (%record-next record))))))))

;;; The collector moves just the frames of each live record, and the program gets a new segment.

(define-handler (%before-collection) (inherited)
  (%split! (%innermost-return-address) (%word 0))
  (%set-special! SPECIAL.lr (%link))
  (%copy-heap))

(define-inline (%update-frames!) #f)

(define-inline (%visit-object! address header)
  (when (%bits? header HEADER.type-mask TYPES.continuation)
    (%cold (let ((record (%+ address TAGS.other)) (start (%copy (%hp))))
             (when (%< (%record-start record) (%record-end record))
               (%copy-doublewords! start (%record-start record) (%record-end record))
               (%advance-hp! (%- (%record-end record) (%record-start record)))
               (%record-start record start)
               (%record-end record (%hp))
               (%clean-frames! (%record-resume record) start (%hp))
               (%note-moved-record! record))))))

(define-inline (%after-scan!)
  (%free-segments 0)
  (%new-segment!))

(define-handler (%after-collection) (collection)
  (when (%site-has-frame?) (%copy-back! (%copy (%frames))))
  (%resume-program))

(define (%walk-continuation)
  (and (%walk-frames (%special SPECIAL.lr) (%copy (%sp)) (%segment-base))
       (let walk ((record (%copy (%frames))))
         (and (not (%= record 0))
              (%walk-frames (%record-resume record) (%record-start record) (%record-end record))
              (walk (%record-next record))))))
