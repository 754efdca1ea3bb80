;;; The incremental stack/heap strategy. Its handlers are the twins of the microcode's routines, and
;;; docs/coprocessor.md says what each does.

(define-handler (%boot) (program) (%start-stack-cache!))

;; Gives the address after the copy, which is written as if another frame will be there.
(define-inline (%spill-frame! frame return-address descriptor)
  (let ((slots (%slot-bytes descriptor)))
    (%store! (%hp) 0 (%+ (%<< slots HEADER.size-shift) (%header TYPES.frame 8)))
    (%store! (%hp) HEAP-FRAME.resume return-address)
    (%copy-slots! (%+ (%hp) HEAP-FRAME.resume) frame slots)
    (%clear-dead-slots! (%+ (%hp) HEAP-FRAME.slots) descriptor)
    (let ((end (%+ (%hp) slots)))
      (%store! end HEAP-FRAME.slots 0)
      (%and (%+ end (%+ HEAP-FRAME.slots TAG-MASK)) (%- 0 OBJECT-ALIGNMENT)))))

(define-inline (%spill! return-address)
  (let ((start (%copy (%hp))))
    (let spill ((return-address return-address) (frame (%copy (%sp))) (last start))
      (if (%= frame (%base))
          (unless (%= start (%hp))
            (%store! last HEAP-FRAME.next (%frames))
            (%frames (%+ start TAGS.other)))
          (let ((descriptor (%descriptor return-address)))
            (if (%bits? descriptor DESCRIPTOR.transparent 0)
                (let* ((end (%spill-frame! frame return-address descriptor))
                       (copy (%copy (%hp))))
                  (%store! copy HEAP-FRAME.next (%+ end TAGS.other))
                  (%set-register! REGISTERS.heap-pointer end)
                  (spill (%load frame STACK-FRAME.return-address) (%+ frame (%frame-bytes descriptor)) copy))
                (%cold (spill (%load frame STACK-FRAME.return-address) (%older-frame frame descriptor) last))))))
    start))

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
    (%copy-slots! (%sp) (%+ (%frames) (%- HEAP-FRAME.resume TAGS.other)) (%slot-bytes descriptor))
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
