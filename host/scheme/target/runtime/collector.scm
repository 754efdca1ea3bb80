;;; What the collectors share. Each defines %copy-heap, and docs/strategies.md lists what they ask of the strategy.

;; Called where an allocation has passed the limit.
(define-handler (%collect) (collection)
  (%resume (%special SPECIAL.lr))
  (%set-special! SPECIAL.lr (%link))
  (%collect-and-resume))

(define-handler (%collect-for bytes) (collection)
  (%store! RUNTIME-WORDS.wanted 0 bytes)
  (%collect))

;; A handler's result may be live at the site, as well as the program's registers.
(define-handler (%collect-and-resume) (collection counted never-returns)
  (%link (%special SPECIAL.lr))
  (%save-registers!)
  (%save-registers! REGISTERS.keeper)
  (%before-collection))

;; The roots that can point into the stack as well as the heap.
(define-inline (%update-live-values! collecting?)
  (%save-registers! REGISTERS.continuation)
  (%update-saved-registers! (%or (%live-registers (%resume)) (%<< 1 REGISTERS.continuation)) collecting?)
  (%restore-registers! REGISTERS.continuation)
  (%update-words! (%word RUNTIME-WORDS.slots) (%load RUNTIME-WORDS.slots-end 0) collecting?))

;; While objects are being copied, those from this address up are to move. The heap has no limit then.
(define-inline (%condemn-from! address) (%heap-limit address))

;; Starts a collection of the whole heap, and gives the address of the space that it will fill.
(define-inline (%flip!)
  (%hp (if (%= (%heap-limit) (%+ HEAP.start HEAP.usable)) (%+ HEAP.start HEAP.space) (%word HEAP.start)))
  (%store! RUNTIME-WORDS.collections 0 (%fx+ (%load RUNTIME-WORDS.collections 0) 1))
  (%condemn-from! (%word MEMORY-MAP.heap))
  (%copy (%hp)))

(define-inline (%update-statics!)
  (%update-words! (%word MEMORY-MAP.statics) (%load RUNTIME-WORDS.roots-end 0) #t))

;; With almost nothing free, the program would do little but collect.
(define-inline (%enough-room?)
  (%<= (%+ (%hp) (%+ (%load RUNTIME-WORDS.wanted 0) (%u>> HEAP.usable 6))) (%heap-limit)))

(define-inline (%end-collection)
  (%store! RUNTIME-WORDS.wanted 0 0)
  (%after-collection))

;; The link register leads into the youngest frame. The report may use what lies past the limit.
(define-handler (%give-up) (collection never-returns)
  (%heap-limit HEAP.end)
  (%close-nursery!)
  (%release-resume!)
  (%out-of-memory))

(define-inline (%given-up?) (%= (%heap-limit) HEAP.end))

;; A site with no frame takes its return address from any of three registers.
(define-inline (%resume-program)
  (%set-special! SPECIAL.ctr (%resume))
  (%set-special! SPECIAL.lr (%link))
  (%restore-registers!)
  (%restore-registers! REGISTERS.keeper)
  (%release-resume!)
  (%set-register! REGISTERS.scratch (%link))
  (%jump-to-count))
