;;; The incremental stack/heap strategy. Its handlers are the twins of the microcode's routines, and
;;; docs/coprocessor.md says what each does.

(define-handler (%boot) (program) (%start-stack-cache!))

;; Each copy is written as if another will follow it, and the last is then pointed at the older frames.
;; Gives the address from which to scan. Unless some slot has its top bit set, that is past them all.
(define-inline (%spill! return-address)
  (let ((start (%copy (%hp))))
    (define (finish last seen)
      (%store! last HEAP-FRAME.next (%frames))
      (%frames (%+ start TAGS.other))
      (if (%< seen 0) (%cold start) (%copy (%hp))))
    (define (spill return-address frame last seen)
      (let ((descriptor (%descriptor return-address)))
        (%store! (%hp) HEAP-FRAME.resume return-address)
        (if (%bits? descriptor DESCRIPTOR.transparent 0)
            (let* ((slots (%slot-bytes descriptor))
                   (seen (%copy-slots! (%hp) (%word HEAP-FRAME.slots) frame (%word STACK-FRAME.slots) slots seen)))
              (%store! (%hp) 0 (%+ (%<< slots HEADER.size-shift) (%header TYPES.frame 8)))
              (%clear-dead-slots! (%hp) (%word HEAP-FRAME.slots) descriptor)
              (let ((return-address (%load frame STACK-FRAME.return-address))
                    (copy (%copy (%hp)))
                    (end (%+ (%hp) slots)))
                (%store! end HEAP-FRAME.slots 0)
                (%hp (%and (%+ end (%+ HEAP-FRAME.slots TAG-MASK)) (%- 0 OBJECT-ALIGNMENT)))
                (%store! copy HEAP-FRAME.next (%+ (%hp) TAGS.other))
                (let ((older (%+ frame (%frame-bytes descriptor))))
                  (if (%= older (%base)) (finish copy seen) (spill return-address older copy seen)))))
            (%cold (let ((return-address (%load frame STACK-FRAME.return-address))
                         (older (%older-frame frame descriptor)))
                     (cond ((not (%= older (%base))) (spill return-address older last seen))
                           ((%= start (%hp)) start)
                           (else (finish last seen))))))))
    (if (%= (%sp) (%base)) start (spill return-address (%copy (%sp)) start (%word 0)))))

;; Empties the stack cache. Any registers that `live` names have been saved.
(define-syntax %flush!
  (syntax-rules ()
    ((_ return-address live ...)
     (let ((start (%spill! return-address)))
       (cond-expand
         (frame-objects (%update-saved-registers! live #f) ... (%scan! start #f))
         (else #f))
       (%sp (%base))
       (%link VECTORS.bottom)))))

;; Brings back the youngest frame, and puts the address at which it goes on in the count register.
(define-inline (%refill-frame!)
  (let* ((resume (%word-of (%frames) HEAP-FRAME.resume))
         (descriptor (%descriptor resume)))
    (%set-special! SPECIAL.ctr resume)
    (%sp (%- (%base) (%frame-bytes descriptor)))
    (%store! (%sp) STACK-FRAME.return-address VECTORS.bottom)
    (%copy-slots! (%sp) (%word STACK-FRAME.slots) (%frames) (%- HEAP-FRAME.slots TAGS.other)
                  (%slot-bytes descriptor) (%word 0))
    (%frames (%word-of (%frames) HEAP-FRAME.next))))

(define-handler (%refill) (underflow)
  (%refill-frame!)
  (%jump-to-count))

(cond-expand
  (frame-objects
   (define-handler (%handle-overflow) (overflow all-registers)
     (%save-registers!)
     (%flush! (%copy (%link)) (%live-registers (%resume)))
     (%restore-registers!)
     (%retry)))
  (else
   (define-handler (%handle-overflow) (overflow)
     (%flush! (%copy (%link)))
     (%retry))))

(cond-expand
  (microcode-handlers
   (define-inline (%continuation)
     (%capture!)
     (%as-value (%frames)))
   (define-inline (%throw continuation value)
     (%throw! (%evict-for-capture value) continuation)))
  (else
   (define-handler (%continuation) (capture counted)
     (%flush! (%copy (%link)))
     (%answer (%copy (%frames))))
   (define-handler (%refill-from continuation value) (throw counted never-returns)
     (%frames continuation)
     (%set-register! REGISTERS.result value)
     (%refill-frame!)
     (%jump-to-count))
   (define-inline (%throw continuation value)
     (%refill-from continuation (%evict-for-capture value)))))

;;; The collector sees only the heap, so the stack cache is emptied first.

(define-handler (%before-collection) (inherited all-registers)
  (%flush! (%innermost-return-address) (%live-registers (%resume)))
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
