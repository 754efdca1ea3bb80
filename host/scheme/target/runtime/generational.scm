;;; The generational collector. It lends the upper space to the nursery and the remembered set:
;;;
;;;   [ old generation ->        | reserve ] [ remembered ->     | nursery ->    | reserve ]
;;;
;;; A minor collection moves all that is live in the nursery to the end of the old generation, so the
;;; nursery is never larger than the room there. When that runs short the nursery closes, and the
;;; program goes on as under the two-space collector until two flips have brought it back to the lower space.

(define-words
  (%nursery GENERATION-WORDS.nursery) (%remembered GENERATION-WORDS.remembered)
  (%old-end GENERATION-WORDS.old-end) (%old-limit GENERATION-WORDS.old-limit) (%copied GENERATION-WORDS.copied))

(define-inline (%upper-space) (%+ HEAP.start HEAP.space))
(define-inline (%nursery-end) (%+ (%upper-space) HEAP.usable))

;; The barrier still takes a stack pointer for young, so it must find the remembered set full.
(define-inline (%close-nursery!)
  (%nursery MEMORY-MAP.heap-end)
  (%remembered MEMORY-MAP.heap-end))

(define-inline (%nursery-open?) (%< (%nursery) MEMORY-MAP.heap-end))

;; A handler that has used this register gives it back to the write barrier.
(define-inline (%release-resume!) (%resume (%nursery)))

;; Not for a handler, nor for a value on the stack.
(define-inline (%young? x) (and (%>= x (%resume)) (%pointer? x)))

;; The same value, at an address that only a collection of the whole heap will change.
(define-inline (%tenure x)
  (when (%young? x) (%cold (%collect)))
  x)

(define-inline (%least a b) (if (%< a b) a b))

;; The old generation ends at the heap pointer. The remembered set has at least a word for each of its words.
(define-inline (%open-nursery! bytes)
  (let* ((room (%- (%+ HEAP.start HEAP.usable) (%hp)))
         (wanted (%load RUNTIME-WORDS.wanted 0))
         (bytes (%+ wanted (%least bytes (%- (%- room wanted) (%u>> HEAP.usable 6))))))
    (%old-end (%hp))
    (%remembered (%upper-space))
    (%heap-limit (%nursery-end))
    (%hp (%and (%- (%heap-limit) bytes) (%- 0 OBJECT-ALIGNMENT)))
    (%nursery (%hp))))

;; Half of the usual data cache.
(define-inline (%usual-nursery-bytes) (if (%= NURSERY.fixed-bytes 0) (%word 8192) (%word NURSERY.fixed-bytes)))

;; Staying in the cache is worth copying about 1/32 of what is allocated. If more survives, the next
;; nursery is so large that as much again would be 1/128 of it.
(define-inline (%next-nursery-bytes survivors)
  (if (and (%= NURSERY.fixed-bytes 0) (%> survivors (%u>> (%- (%nursery-end) (%nursery)) 5)))
      (%<< (%least survivors (%u>> HEAP.usable 7)) 7)
      (%usual-nursery-bytes)))

;; The heap pointer is just past all that is live. The old generation may take 3/4 of the rest.
(define-inline (%begin-generations!)
  (%old-limit (%- (%heap-limit) (%u>> (%- (%heap-limit) (%hp)) 2)))
  (%open-nursery! (%usual-nursery-bytes)))

(define-handler (%start-generations) (collection)
  (%begin-generations!)
  (%release-resume!))

(define-inline (%update-remembered!)
  (%update-words! (%word MEMORY-MAP.statics)
                  (%least (%load RUNTIME-WORDS.roots-end 0) (%+ MEMORY-MAP.statics NURSERY.unguarded-bytes))
                  #t)
  (let ((end (%remembered)))
    (let update ((next (%upper-space)))
      (when (%< next end)
        (let ((address (%load next 0)))
          (%update! address (%word 0) (%load address 0) #t)
          (update (%+ next WORD-BYTES)))))))

;; These two give the address from which to scan. If the remembered set has overflowed, that is the very start.
(define-inline (%begin-minor!)
  (%hp (%old-end))
  (%condemn-from! (%nursery))
  (cond ((%< (%remembered) (%nursery)) (%update-remembered!) (%old-end))
        (else (%cold (%update-statics!)) (%word HEAP.start))))

(define-inline (%begin-major!)
  (let ((space (%flip!)))
    (%update-statics!)
    space))

(define-handler (%copy-heap) (collection all-registers)
  (%copied 0)
  (%copy-generations))

(define-handler (%copy-generations) (collection all-registers)
  (let ((start (if (%nursery-open?) (%begin-minor!) (%cold (%begin-major!)))))
    (%update-frames!)
    (%update-live-values! #t)
    (%scan! start #t)
    (if (%nursery-open?) (%end-minor) (%cold (%end-major start)))))

(define-inline (%end-minor)
  (let ((survivors (%- (%hp) (%old-end))))
    (%copied survivors)
    (%heap-limit (%+ HEAP.start HEAP.usable))
    (cond ((not (%enough-room?)) (%cold (begin (%close-nursery!) (%copy-generations))))
          ((%> (%hp) (%old-limit)) (%cold (begin (%close-nursery!) (%end-collection))))
          (else (%open-nursery! (%next-nursery-bytes survivors))
                (%end-collection)))))

(define-inline (%end-major space)
  (%copied (%+ (%copied) (%- (%hp) space)))
  (%heap-limit (%+ space HEAP.usable))
  (cond ((%enough-room?)
         (when (%= space HEAP.start) (%begin-generations!))
         (%end-collection))
        (else (%give-up))))
