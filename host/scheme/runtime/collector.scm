;;; The two-space collector. The strategy's %before-collection puts the continuation in the heap and
;;; goes on at %copy-heap, and its %after-collection goes on at %resume-program.

;; Called where an allocation has passed the limit.
(define-handler (%collect) (collection)
  (%set-register! REGISTERS.resume (%special SPECIAL.lr))
  (%set-special! SPECIAL.lr (%register REGISTERS.handler-link))
  (%collect-and-resume))

(define-handler (%collect-for bytes) (collection)
  (%store! RUNTIME-WORDS.wanted 0 bytes)
  (%collect))

;; The site is in the resume register. A handler's result may be live there too.
(define-handler (%collect-and-resume) (collection counted never-returns)
  (%save-registers!)
  (%save-registers! REGISTERS.keeper)
  (%before-collection))

(define-handler (%copy-heap) (collection all-registers)
  (let ((space (if (%= (%register REGISTERS.heap-limit) (%+ MEMORY-MAP.heap HEAP.usable))
                   (%+ MEMORY-MAP.heap HEAP.space)
                   (%word MEMORY-MAP.heap))))
    (%store! RUNTIME-WORDS.collections 0 (%fx+ (%load RUNTIME-WORDS.collections 0) 1))
    (%set-register! REGISTERS.heap-pointer space)
    (%set-register! REGISTERS.heap-limit (%+ space HEAP.usable))
    (%save-registers! REGISTERS.continuation)
    (%update-saved-registers!
     (%or (%live-registers (%register REGISTERS.resume)) (%<< 1 REGISTERS.continuation))
     #t)
    (%restore-registers! REGISTERS.continuation)
    (let ((end (%load RUNTIME-WORDS.roots-end 0)))
      (let roots ((next (%word MEMORY-MAP.statics)))
        (when (%< next end)
          (%update! next (%word 0) (%load next 0) #t)
          (roots (%+ next WORD-BYTES)))))
    (%scan! space #t))
  ;; With almost nothing free, the program would do little but collect.
  (let ((wanted (%+ (%load RUNTIME-WORDS.wanted 0) (%u>> HEAP.usable 6))))
    (%store! RUNTIME-WORDS.wanted 0 0)
    (cond ((%<= (%+ (%hp) wanted) (%register REGISTERS.heap-limit))
           (%after-collection))
          (else
           (%set-register! REGISTERS.heap-limit (%+ MEMORY-MAP.heap HEAP.total))
           (%set-special! SPECIAL.lr VECTORS.bottom)
           (%out-of-memory)))))

;; A site with no frame takes its return address from any of these registers.
(define-inline (%resume-program link)
  (%set-special! SPECIAL.ctr (%register REGISTERS.resume))
  (%set-register! REGISTERS.handler-link link)
  (%set-special! SPECIAL.lr (%register REGISTERS.handler-link))
  (%restore-registers!)
  (%restore-registers! REGISTERS.keeper)
  (%set-register! REGISTERS.scratch (%register REGISTERS.handler-link))
  (%jump-to-count))
