;;; The incremental stack/heap strategy (Clinger 4.7). Its handlers are the twins of the microcode's
;;; routines, and docs/coprocessor.md says what each does.

(define-handler (%boot) (program)
  (%set-register! REGISTERS.stack-base STACK.base)
  (%set-register! REGISTERS.stack STACK.base)
  (%set-register! REGISTERS.continuation 0)
  (%set-register! REGISTERS.heap-limit (%+ MEMORY-MAP.heap HEAP.usable))
  (%set-register! REGISTERS.handler-link VECTORS.bottom)
  (cond-expand
    ((or hardware-overflow hardware-tro hardware-underflow)
     (%set-special! SPECIAL.stack-limit STACK.limit)
     (%set-special! SPECIAL.stack-base STACK.base))
    (else #f))
  (if #f #f))

(define-inline (%slot-bytes descriptor)
  (%and (%u>> descriptor (%- DESCRIPTOR.slots-shift 2)) (%<< DESCRIPTOR.slots-mask 2)))

;; Each frame is written as if another will follow it. The last is then pointed at the old chain.
(define-inline (%spill-frame! frame return-address descriptor)
  (let ((slots (%slot-bytes descriptor)))
    (%store! (%hp) 0 (%+ (%<< slots HEADER.size-shift) (%header TYPES.frame 8)))
    (%store! (%hp) HEAP-FRAME.resume return-address)
    (let copy ((from (%+ frame slots)) (to (%+ (%hp) slots)))
      (when (%> from frame)
        (%store! to HEAP-FRAME.resume (%load from 0))
        (copy (%- from WORD-BYTES) (%- to WORD-BYTES))))
    (let clear ((dead (%u>> descriptor DESCRIPTOR.dead-shift)))
      (unless (%= dead 0)
        (%cold (begin
                 (%store! (%- (%hp) (%<< (%leading-zeros dead) 2)) (%+ HEAP-FRAME.slots 124) 0)
                 (clear (%xor dead (%u>> #x80000000 (%leading-zeros dead))))))))
    (let ((end (%+ (%hp) slots)))
      (%store! end HEAP-FRAME.slots 0)
      (%and (%+ end (%+ HEAP-FRAME.slots TAG-MASK)) (%- 0 OBJECT-ALIGNMENT)))))

(define-inline (%spill! return-address)
  (let ((start (%copy (%hp))))
    (let spill ((return-address return-address) (frame (%copy (%register REGISTERS.stack))) (last start))
      (if (%= frame (%register REGISTERS.stack-base))
          (unless (%= start (%hp))
            (%store! last HEAP-FRAME.next (%register REGISTERS.continuation))
            (%set-register! REGISTERS.continuation (%+ start TAGS.other)))
          (let ((descriptor (%descriptor return-address)))
            (if (%bits? descriptor DESCRIPTOR.transparent 0)
                (let* ((end (%spill-frame! frame return-address descriptor))
                       (copy (%copy (%hp))))
                  (%store! copy HEAP-FRAME.next (%+ end TAGS.other))
                  (%set-register! REGISTERS.heap-pointer end)
                  (spill (%load frame STACK-FRAME.return-address)
                         (%+ frame (%and descriptor DESCRIPTOR.size-mask))
                         copy))
                (%cold (spill (%load frame STACK-FRAME.return-address) (%older-frame frame descriptor) last))))))
    start))

;; Empties the stack cache. Any registers that `live` names have been saved.
(define-syntax %flush!
  (syntax-rules ()
    ((_ return-address live ...)
     (let ((start (%spill! return-address)))
       (cond-expand
         (lazy-alloc (%update-saved-registers! live #f) ... (%scan! start #f))
         (else #f))
       (%set-register! REGISTERS.stack (%register REGISTERS.stack-base))))))

;; Brings back the youngest frame, and gives the address at which it goes on.
(define-inline (%refill-frame!)
  (let* ((resume (%load (%register REGISTERS.continuation) (%- HEAP-FRAME.resume TAGS.other)))
         (descriptor (%descriptor resume)))
    (%set-special! SPECIAL.ctr resume)
    (%set-register! REGISTERS.stack (%- (%register REGISTERS.stack-base) (%and descriptor DESCRIPTOR.size-mask)))
    (%store! (%register REGISTERS.stack) STACK-FRAME.return-address VECTORS.bottom)
    (let ((slots (%+ (%register REGISTERS.continuation) (%- HEAP-FRAME.resume TAGS.other))))
      (let copy ((offset (%slot-bytes descriptor)))
        (when (%> offset 0)
          (%store! (%register REGISTERS.stack) offset (%load slots offset))
          (copy (%- offset WORD-BYTES)))))
    (%set-register! REGISTERS.continuation
                    (%load (%register REGISTERS.continuation) (%- HEAP-FRAME.next TAGS.other)))))

(define-handler (%refill) (underflow)
  (%refill-frame!)
  (%jump-to-count))

;; The site is in the resume register, and the return address in the handlers' link register.
(define-handler (%spill-and-retry) (overflow all-registers)
  (%flush! (%copy (%register REGISTERS.handler-link)) (%live-registers (%register REGISTERS.resume)))
  (%restore-registers!)
  (%set-register! REGISTERS.handler-link VECTORS.bottom)
  (%set-special! SPECIAL.lr (%register REGISTERS.handler-link))
  (when (%heap-full?) (%cold (%collect-and-resume)))
  (%set-special! SPECIAL.ctr (%register REGISTERS.resume))
  (%set-register! REGISTERS.scratch (%register REGISTERS.handler-link))
  (%jump-to-count))

(define-handler (%overflow) (overflow counted)
  (%set-register! REGISTERS.resume (%special SPECIAL.lr))
  (%save-registers!)
  (%spill-and-retry))

(define-handler (%overflow-interrupt) (overflow)
  (%set-register! REGISTERS.resume (%special SPECIAL.srr0))
  (%set-register! REGISTERS.handler-link (%special SPECIAL.lr))
  (%save-registers!)
  (%spill-and-retry))

;;; Capture and throw. (%continuation) needs a caller with no frame and no pointer into the stack.

(cond-expand
  (microcode-handlers
   (define-inline (%continuation)
     (%capture!)
     (%as-value (%register REGISTERS.continuation)))
   (define-inline (%throw continuation value)
     (%throw! (%evict-for-capture value) continuation)))
  (else
   (define-handler (%capture) (capture counted)
     (%flush! (%copy (%register REGISTERS.handler-link)))
     (%set-register! REGISTERS.handler-link VECTORS.bottom)
     (when (%heap-full?) (%cold (%collect))))
   (define-inline (%continuation)
     (%capture)
     (%as-value (%register REGISTERS.continuation)))
   (define-handler (%refill-from continuation value) (throw counted never-returns)
     (%set-register! REGISTERS.continuation continuation)
     (%set-register! REGISTERS.result value)
     (%refill-frame!)
     (%jump-to-count))
   (define-inline (%throw continuation value)
     (%refill-from continuation (%evict-for-capture value)))))

;;; The collector sees only the heap, so the stack cache is emptied first.

(define-inline (%site-has-frame?)
  (not (%= (%descriptor (%register REGISTERS.resume)) 0)))

(define-handler (%before-collection) (inherited all-registers)
  (%flush! (if (%site-has-frame?) (%copy (%register REGISTERS.resume)) (%special SPECIAL.lr))
           (%live-registers (%register REGISTERS.resume)))
  (%copy-heap))

(define-handler (%after-collection) (collection)
  (when (%site-has-frame?) (%refill-frame!))
  (%resume-program (%word VECTORS.bottom)))

;; Tells `note`, an inline procedure of the library, each return address until it answers #f.
(define (%walk-continuation)
  (let in-cache ((return-address (%special SPECIAL.lr)) (frame (%copy (%register REGISTERS.stack))))
    (if (%= frame (%register REGISTERS.stack-base))
        (let in-heap ((frame (%copy (%register REGISTERS.continuation))))
          (and (not (%= frame 0))
               (%note-return-address! (%load frame (%- HEAP-FRAME.resume TAGS.other)))
               (in-heap (%load frame (%- HEAP-FRAME.next TAGS.other)))))
        (and (%note-return-address! return-address)
             (in-cache (%load frame STACK-FRAME.return-address)
                       (%older-frame frame (%descriptor return-address)))))))
