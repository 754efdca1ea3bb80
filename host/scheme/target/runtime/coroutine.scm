;;; Mateu's frame heap. The stack cache is the primary buffer, and the strategy's area is two secondary
;;; buffers. A continuation is a hook: an object in the general heap that points at a capture frame,
;;; which points back. Frames are known by plain addresses, which the general collector does not follow.

;; The capture frames in the primary buffer and in the secondary, and the part of that which is in use.
(define-variables (%young-captures 0) (%old-captures 4) (%secondary 8) (%secondary-end 12))

(define-syntax %hook-frame
  (syntax-rules ()
    ((_ hook word ...) (%word-of hook 4 word ...))))

;; How many prunings there have been, in a program with escapes.
(define %prunings 0)

(define-inline (%secondary-bytes)
  (let ((bytes (%- (%secondary-end) (%secondary))))
    (%if-binding-frames (%+ bytes %old-binding-bytes) bytes)))

(define-inline (%flip-secondary!)
  (%secondary (if (%= (%secondary) HEAP.area) (%u>> (%+ HEAP.area HEAP.area-end) 1) (%word HEAP.area)))
  (%secondary-end (%secondary))
  (%if-binding-frames (set! %old-binding-bytes 0) #f)
  (%old-captures 0))

(define-inline (%empty-primary!)
  (%if-reachable %call-with-escape (set! %prunings (%fx+ %prunings 1)) #f)
  (%young-captures 0)
  (%sp STACK.base))

(define-handler (%boot) (program)
  (%start-stack-cache!)
  (%set-bounds! (%word STACK.limit) (%word 0))
  (%flip-secondary!))

;;; Capture and exchange (section 4). The caller has claimed the room for a capture frame.

(define-syntax %capture-bytes
  (syntax-rules ()
    ((_) (%if-binding-frames (%+ STRATEGY.bindings WORD-BYTES) (%word STRATEGY.bindings)))))

(define-inline (%claim-capture-frame!) (%claim! (%capture-bytes)))

(define-inline (%fill-capture-frame! hook)
  (%if-binding-frames (%store! (%sp) STRATEGY.bindings (%bindings)) #f)
  (%store! (%sp) STRATEGY.caller (%frames))
  (%store! (%sp) STRATEGY.return-address (%link))
  (%store! (%sp) STRATEGY.hook hook)
  (%store! (%sp) STRATEGY.next (%young-captures))
  (%young-captures (%sp))
  (%hook-frame hook (%sp)))

(define-inline (%resume-capture capture value)
  (%frames (%load capture STRATEGY.caller))
  (%return-to (%load capture STRATEGY.return-address) value))

(define-inline (%return-from capture value)
  (%if-binding-frames (unless (%same-bindings? capture) (%rebind-and-return capture value)) #f)
  (%resume-capture capture value))

(define-inline (%make-hook)
  (let ((hook (%+ (%hp) TAGS.other)))
    (%store! (%hp) 0 (%header TYPES.continuation 4))
    (%advance-hp! 8)
    (%fill-capture-frame! hook)
    hook))

(define-handler (%new-hook) (capture counted) (%answer (%make-hook)))

(define-inline (%continuation)
  (%claim-capture-frame!)
  (%new-hook))

(define-handler (%throw hook value) (throw counted never-returns)
  (%return-from (%hook-frame hook) value))

(define-handler (%swap-hook hook value) (throw counted never-returns)
  (%link (%special SPECIAL.lr))
  (let ((capture (%hook-frame hook)))
    (%fill-capture-frame! hook)
    (%return-from capture value)))

(define-inline (%exchange hook value)
  (%claim-capture-frame!)
  (%swap-hook hook value))

;;; Escapes (section 10): see library/escapes.scm. The note is a plain address, which is good until the
;;; next pruning. No hook is made, so the frames go as soon as no younger frame leads to them.

(define-inline (%enter-continuation! hook)
  (let ((capture (%hook-frame hook)))
    (%if-binding-frames (%rebind! (%load capture STRATEGY.bindings)) #f)
    (%frames (%load capture STRATEGY.caller))
    (%set-special! SPECIAL.lr (%load capture STRATEGY.return-address))))

(define-inline (%note-frame! entry token)
  (%escape-place entry (%as-fixnum (%frames)))
  (%escape-anchor entry %prunings))

;; What is younger than both the frame and the latest capture frame is freed at once.
(define-handler (%cut extent value) (throw counted never-returns)
  (let* ((entry (%escape-entry extent))
         (wanted (%escape-resume entry))
         (frame (if (%= (%escape-anchor entry) %prunings)
                    (%escape-place entry)
                    (let find ((return-address (%special SPECIAL.lr)) (frame (%copy (%frames))))
                      (if (%escape-frame? extent wanted return-address frame (%word STRATEGY.slots))
                          frame
                          (find (%load frame STRATEGY.return-address) (%load frame STRATEGY.caller))))))
         (kept (if (%= (%young-captures) 0) (%word STACK.base) (%young-captures))))
    (%sp (if (%< frame kept) frame kept))
    (%frames frame)
    (%return-to wanted value)))

;;; Pruning (section 5). A minor one moves frames below address 0, signed, and a major one all frames.

;; `holder` is the address of a pointer to a chain. A frame that has moved has 0 for its return address.
(define-inline (%transfer-chain! return-address holder bound collecting?)
  (let transfer ((return-address return-address) (holder holder))
    (let ((frame (%load holder 0)))
      (when (and (%< frame bound) (not (%= frame 0)))
        (let ((older (%load frame STRATEGY.return-address)))
          (if (%= older 0)
              (%store! holder 0 (%load frame STRATEGY.caller))
              (let* ((copy (%secondary-end))
                     (slots (%slot-bytes (%descriptor return-address)))
                     (end (%+ (%+ copy STRATEGY.slots) slots)))
                (%secondary-end end)
                (%store! copy STRATEGY.caller (%load frame STRATEGY.caller))
                (%store! copy STRATEGY.return-address older)
                (%copy-slots! copy (%word STRATEGY.slots) frame (%word STRATEGY.slots) slots (%word 0))
                (%store! frame STRATEGY.caller copy)
                (%store! frame STRATEGY.return-address 0)
                (%store! holder 0 copy)
                (when collecting? (%update-words! (%+ copy STRATEGY.slots) end #t))
                (transfer older copy))))))))

(define-inline (%transfer-hook! hook bound collecting?)
  (let* ((capture (%hook-frame hook))
         (return-address (%load capture STRATEGY.return-address))
         (copy (%secondary-end)))
    (%secondary-end (%+ copy (%capture-bytes)))
    (%store! copy STRATEGY.caller (%load capture STRATEGY.caller))
    (%store! copy STRATEGY.return-address return-address)
    (%store! copy STRATEGY.hook hook)
    (%store! copy STRATEGY.next (%old-captures))
    (%old-captures copy)
    (%hook-frame hook copy)
    (%if-binding-frames
     (%store! copy STRATEGY.bindings (%transfer-bindings (%load capture STRATEGY.bindings) bound collecting?))
     #f)
    (%transfer-chain! return-address copy bound collecting?)))

;; A capture frame counts only while its hook still points at it.
(define-inline (%transfer-captures! first bound)
  (let next ((capture first))
    (unless (%= capture 0)
      (let ((hook (%load capture STRATEGY.hook)))
        (when (%= (%hook-frame hook) capture) (%transfer-hook! hook bound #f))
        (next (%load capture STRATEGY.next))))))

(define-inline (%transfer-current! bound collecting?)
  (%if-binding-frames (%bindings (%transfer-bindings (%bindings) bound collecting?)) #f)
  (%save-registers! REGISTERS.continuation)
  (%transfer-chain! (%copy (%link)) (%saved-register REGISTERS.continuation) bound collecting?)
  (%restore-registers! REGISTERS.continuation))

(define-inline (%everywhere) (%word #x7ffffffc))

;; If a major pruning leaves the buffer half full, dead hooks may be to blame, and only the general
;; collector can find those.
(define-handler (%handle-overflow) (overflow all-registers)
  (%save-registers!)
  (let ((bound (if (or (%<= (%secondary-bytes) HEAP.usable) (%given-up?))
                   (%word 0)
                   (let ((old (%old-captures)))
                     (%flip-secondary!)
                     (%transfer-captures! old (%everywhere))
                     (%everywhere)))))
    (%transfer-captures! (%young-captures) bound)
    (%transfer-current! bound #f)
    (%empty-primary!)
    (%set-register! REGISTERS.keeper bound))
  (%restore-registers!)
  (%retry (and (not (%= (%register REGISTERS.keeper) 0)) (%> (%secondary-bytes) (%u>> HEAP.usable 1)))))

;;; A general collection is also a major pruning, from the hooks that it finds alive (section 6).

(define-handler (%before-collection) (collection) (%copy-heap))

(define-inline (%update-frames!)
  (%flip-secondary!)
  (%transfer-current! (%everywhere) #t))

(define-inline (%visit-object! address header)
  (when (%bits? header HEADER.type-mask TYPES.continuation)
    (%cold (%transfer-hook! (%+ address TAGS.other) (%everywhere) #t))))

(define-inline (%after-scan!)
  (%empty-primary!)
  (when (%> (%secondary-bytes) (%- HEAP.usable (%u>> HEAP.usable 6)))
    (%store! RUNTIME-WORDS.wanted 0 HEAP.usable)))

(define-handler (%after-collection) (collection) (%resume-program))

(define (%walk-continuation)
  (let walk ((return-address (%special SPECIAL.lr)) (frame (%copy (%frames))))
    (and (%note-return-address! return-address)
         (not (%= frame 0))
         (walk (%load frame STRATEGY.return-address) (%load frame STRATEGY.caller)))))
