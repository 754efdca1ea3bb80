;;; The incremental stack/heap strategy. Its handlers are the twins of the microcode's routines, and
;;; docs/coprocessor.md says what each does.

(define-handler (%boot) (program)
  (%start-entries!)
  (%start-stack-cache!))

;; Each copy is written as if another will follow it, and the last is then pointed at the older frames.
;; Gives the address from which to scan. Unless some slot has its top bit set, that is past them all.
;; With `stubs?`, a constant, each small frame that has no dead slot has code of its own.
(define-inline (%spill! return-address stubs?)
  (define (finish last copy seen)
    (let ((start (%copy (%hp))))
      (%word-of last HEAP-FRAME.next (%frames))
      (%frames (%+ start TAGS.other))
      (%hp (%- copy TAGS.other))
      (if (%< seen 0) (%cold start) (%copy (%hp)))))
  ;; `copy` is the tagged pointer that the frame's copy will have. Its place to resume is written already.
  (define (spill descriptor frame last copy seen)
    (define-syntax go-on
      (syntax-rules ()
        ((_ descriptor frame last copy seen)
         (if (%< frame (%base)) (spill descriptor frame last copy seen) (finish last copy seen)))))
    (define-syntax transparent?
      (syntax-rules ()
        ((_) (%bits? descriptor DESCRIPTOR.transparent DESCRIPTOR.transparent))))
    ;; A recursion leaves a run of frames with one descriptor. That of the `bottom` vector ends any run.
    (define-syntax stub
      (syntax-rules ()
        ((_ slots offset ...)
         (let ((bytes (%frame-bytes descriptor)) (size (%object-bytes (%+ slots 8))))
           (let run ((frame frame) (copy copy) (seen seen))
             (let ((resume (%load frame STACK-FRAME.return-address)))
               (%word-of copy 0 (%header TYPES.frame (%+ slots 8)))
               (%word-of copy (%+ size HEAP-FRAME.resume) resume)
               (let* ((next (%descriptor resume))
                      (seen (%copy-words! copy (%- HEAP-FRAME.slots TAGS.other) frame STACK-FRAME.slots
                                          seen offset ...)))
                 (when (%< (%+ HEAP-FRAME.slots slots) size) (%word-of copy (%+ HEAP-FRAME.slots slots) 0))
                 (let ((copy (%+ copy size)) (frame (%+ frame bytes)))
                   (%word-of copy (%- HEAP-FRAME.next size) copy)
                   (if (%= next descriptor) (run frame copy seen) (go-on next frame (%- copy size) copy seen))))))))))
    (define (any-frame)
      (let* ((slots (%slot-bytes descriptor))
             (seen (%copy-slots! copy (%- HEAP-FRAME.slots TAGS.other) frame (%word STACK-FRAME.slots) slots seen)))
        (%word-of copy 0 (%+ (%<< slots HEADER.size-shift) (%header TYPES.frame 8)))
        (%clear-dead-slots! copy (%- HEAP-FRAME.slots TAGS.other) descriptor)
        (let* ((last (%copy copy))
               (end (%+ last slots))
               (resume (%load frame STACK-FRAME.return-address))
               (older (%+ frame (%frame-bytes descriptor)))
               (descriptor (%descriptor resume)))
          (%word-of end HEAP-FRAME.slots 0)
          (let ((copy (%or (%+ end HEAP-FRAME.slots) TAGS.other)))
            (%word-of last HEAP-FRAME.next copy)
            (%word-of copy HEAP-FRAME.resume resume)
            (go-on descriptor older last copy seen)))))
    (define (pass-over)
      (let ((resume (%load frame STACK-FRAME.return-address)) (older (%older-frame frame descriptor)))
        (%word-of copy HEAP-FRAME.resume resume)
        (if (and (%= older (%base)) (%= copy (%+ (%hp) TAGS.other)))
            (%copy (%hp))
            (go-on (%descriptor resume) older last copy seen))))
    ;; The count of slots, with the dead ones' bits above it. A transparent frame has none. The stubs
    ;; are out of line, so that of these tests only the one that leads to a stub branches.
    (let ((shape (%u>> descriptor DESCRIPTOR.slots-shift)))
      (cond ((not stubs?) (if (transparent?) (%cold (pass-over)) (any-frame)))
            ((%> shape 4) (any-frame))
            ((%= shape 1) (%cold (stub 4 0)))
            ((%= shape 2) (%cold (stub 8 0 4)))
            ((%= shape 3) (%cold (stub 12 0 4 8)))
            ((%= shape 4) (%cold (stub 16 0 4 8 12)))
            ((transparent?) (%cold (pass-over)))
            (else (stub 0)))))
  (cond ((%< (%sp) (%base))
         (let ((descriptor (%descriptor return-address)) (copy (%+ (%hp) TAGS.other)))
           (%word-of copy HEAP-FRAME.resume return-address)
           (spill descriptor (%copy (%sp)) copy copy (%word 0))))
        (else (%cold (%copy (%hp))))))

;; Empties the stack cache. Any registers that `live` names have been saved.
(define-syntax %flush!
  (syntax-rules ()
    ((_ return-address stubs? live ...)
     (let ((start (%spill! return-address stubs?)))
       (cond-expand
         (frame-objects (%update-saved-registers! live #f) ... (%settle-entries!) (%scan! start #f))
         (else #f))
       (%sp (%base))
       (%link VECTORS.bottom)))))

;; Brings back the youngest frame, and puts the address at which it goes on in the count register.
;; Both copies are padded to an odd number of slots, so after the first they go in pairs.
(define-inline (%refill-frame!)
  (define-syntax copy-pair!
    (syntax-rules ()
      ((_ to from offset)
       (begin (%store! to (%+ STACK-FRAME.slots offset) (%word-of from (%+ HEAP-FRAME.slots offset)))
              (%store! to (%+ STACK-FRAME.slots (%+ offset 4)) (%word-of from (%+ HEAP-FRAME.slots (%+ offset 4))))))))
  (let* ((resume (%word-of (%frames) HEAP-FRAME.resume))
         (first (%word-of (%frames) HEAP-FRAME.slots))
         (descriptor (%descriptor resume)))
    (define-syntax has-slots?
      (syntax-rules ()
        ((_ power-of-two)
         (not (%bits? descriptor (%<< (%and DESCRIPTOR.slots-mask (%- 0 power-of-two)) DESCRIPTOR.slots-shift) 0)))))
    (%set-special! SPECIAL.ctr resume)
    (%sp (%- (%base) (%frame-bytes descriptor)))
    (%store! (%sp) STACK-FRAME.return-address VECTORS.bottom)
    (%store! (%sp) STACK-FRAME.slots first)
    (when (has-slots? 2)
      (copy-pair! (%sp) (%frames) 4)
      (when (has-slots? 4)
        (%cold (let ((last (%and (%slot-bytes descriptor) -8)))
                 (copy-pair! (%sp) (%frames) 12)
                 (when (%> last 16)
                   (let copy ((offset last))
                     (let ((to (%+ (%sp) offset)) (from (%+ (%frames) offset)) (offset (%- offset 8)))
                       (copy-pair! to from -4)
                       (when (%> offset 16) (copy offset)))))))))
    (%frames (%word-of (%frames) HEAP-FRAME.next))))

(define-handler (%refill) (underflow)
  (%refill-frame!)
  (%jump-to-count))

(cond-expand
  (frame-objects
   (define-handler (%handle-overflow) (overflow all-registers)
     (%save-registers!)
     (%flush! (%copy (%link)) #t (%live-registers (%resume)))
     (%restore-registers!)
     (%retry)))
  (else
   (define-handler (%handle-overflow) (overflow)
     (%flush! (%copy (%link)) #t)
     (%retry))))

;; Called by an inline check under `--placement escape`. It leaves nothing on the stack that could be stale.
(define-handler (%evict-all) (eviction counted all-registers)
  (%resume (%special SPECIAL.lr))
  (%save-registers!)
  (%flush! (%innermost-return-address) #f (%live-registers (%resume)))
  (when (%site-has-frame?) (%refill-frame!))
  (%restore-registers!)
  (%retry))

(cond-expand
  ((or microcode-handlers hardwired-handlers)
   (define-inline (%continuation)
     (%capture!)
     (%as-value (%frames)))
   (define-inline (%throw continuation value)
     (%throw! (%evict-for-capture value) continuation)))
  (else
   (define-handler (%continuation) (capture counted)
     (%flush! (%copy (%link)) #t)
     (%answer (%copy (%frames))))
   (define-handler (%refill-from continuation value) (throw counted never-returns)
     (%frames continuation)
     (%set-register! REGISTERS.result value)
     (%refill-frame!)
     (%jump-to-count))
   (define-inline (%throw continuation value)
     (%refill-from continuation (let ((copy (%evict-for-capture value))) (%vacate! (%base)) copy)))))

;;; The collector sees only the heap, so the stack cache is emptied first.

(define-handler (%before-collection) (inherited all-registers)
  (%flush! (%innermost-return-address) #f (%live-registers (%resume)))
  (%set-special! SPECIAL.lr (%link))
  (%copy-heap))

(define-inline (%update-frames!) #f)
(define-inline (%visit-object! address header) #f)
(define-inline (%after-scan!) #f)

(define-handler (%after-collection) (collection)
  (when (%site-has-frame?) (%refill-frame!))
  (%resume-program))

(define (%walk-continuation)
  (and (%walk-frames (%special SPECIAL.lr) (%copy (%sp)) (%base))
       (let walk ((frame (%copy (%frames))))
         (and (not (%= frame 0))
              (%note-return-address! (%word-of frame HEAP-FRAME.resume))
              (walk (%word-of frame HEAP-FRAME.next))))))
