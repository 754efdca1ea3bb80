;;; Incremental eviction (Baker 6). An evicted object leaves behind what it points at on the stack, and
;;; each such word of its copy gets an entry in a table. Code that gives up a place in a frame first
;;; vacates it: the objects there that have entries move, and leave entries for older ones in their turn.
;;; runtime-words.ts has the table's layout. Every word here is raw.

(define-words
  (%last-entry ENTRY-TABLE.last) (%youngest-entered ENTRY-TABLE.youngest)
  (%bound ENTRY-TABLE.bound) (%first-copy ENTRY-TABLE.copy))

(define-inline (%start-entries!) (%last-entry ENTRY-TABLE.empty))
(define-inline (%set-bound! bound) (%bound bound))
(define-inline (%may-stay? pointer) (%u<= (%bound) pointer))

;; A new entry is usually the youngest, so its place is sought from that end.
(define-inline (%add-entry! pointer address)
  (let ((last (%+ (%last-entry) ENTRY-TABLE.entry-bytes)))
    (%last-entry last)
    (when (%< pointer (%youngest-entered)) (%youngest-entered pointer))
    (let seek ((entry last))
      (let* ((before (%- entry ENTRY-TABLE.entry-bytes)) (other (%load before 0)))
        (cond ((%< other pointer)
               (%cold (begin (%store! entry 0 other)
                             (%store! entry WORD-BYTES (%load before WORD-BYTES))
                             (seek before))))
              (else (%store! entry 0 pointer)
                    (%store! entry WORD-BYTES address)))))))

;; Takes out the entries whose pointers are below `bound`, and moves their objects, which a scan must then see.
;; The program may have stored something else in an entry's word, and then nothing moves.
(define-syntax %settle-entries-below!
  (syntax-rules ()
    ((_ bound)
     (let settle ((entry (%last-entry)))
       (let ((pointer (%load entry 0)) (address (%load entry WORD-BYTES)))
         (cond ((%< pointer bound)
                (when (%= (%load address 0) pointer) (%store! address 0 (%move pointer #f)))
                (settle (%- entry ENTRY-TABLE.entry-bytes)))
               (else (%last-entry entry)
                     (%youngest-entered pointer))))))))

(define-inline (%settle-entries!) (%settle-entries-below! (%base)))

;; It has moved already, or it is raw, and so leads nowhere. The library relies on finding no entry for the digits of
;; a ratio, the name of a symbol or the buffer of a port.
(define-inline (%needs-no-entry? pointer)
  (if (%pair-pointer? pointer)
      (%= (%load (%pair-base pointer) (%pair-offset (%word PAIR.car))) IMMEDIATES.moved)
      (not (%bits? (%load (%and pointer (%- 0 OBJECT-ALIGNMENT)) 0) (%or HEADER.raw POINTER-BIT) 0))))

;; A full table is emptied, which moves the top level of each object in it. The word is then looked at again.
(define-inline (%scan-evicted! start)
  (let scan ((next start))
    (when (%< next (%hp))
      (let ((word (%load next 0)))
        (cond ((%stack-pointer? word)
               (cond ((or (not (%may-stay? word)) (%needs-no-entry? word))
                      (%store! next 0 (%move word #f))
                      (scan (%+ next WORD-BYTES)))
                     ((%= (%last-entry) ENTRY-TABLE.full) (%cold (begin (%settle-entries!) (scan next))))
                     (else (%add-entry! word next)
                           (scan (%+ next WORD-BYTES)))))
              ((%bits? word (%or HEADER.raw TAG-MASK) (%or HEADER.raw TAGS.header))
               (%cold (scan (%+ next (%object-bytes (%u>> word HEADER.size-shift))))))
              (else (scan (%+ next WORD-BYTES))))))))

;; Gives `copy` again. The scan has no register to spare for it.
(define-inline (%scan-behind! copy start)
  (%first-copy copy)
  (%scan-evicted! start)
  (%first-copy))

;;; Vacating never tests the heap's limit. All that it can move was on the stack when an eviction last
;;; did, and the reserve has room for that.

;; A list that is spread over frames gives up one pair at a time, and its cdr can take over the entry.
(define-inline (%vacate-below! bound)
  (define (in-general)
    (let ((start (%copy (%hp))))
      (%bound bound)
      (%settle-entries-below! (%bound))
      (%scan-evicted! start)))
  (let* ((entry (%last-entry)) (pointer (%youngest-entered)) (address (%load entry WORD-BYTES)))
    (if (and (%pair-pointer? pointer) (%= (%load address 0) pointer))
        (let* ((base (%pair-base pointer))
               (car (%load base (%pair-offset (%word PAIR.car))))
               (cdr (%load base (%pair-offset (%word PAIR.cdr)))))
          ;; The cdr of a pair which has moved is in the heap, and so above any entry's pointer.
          (if (and (%<= bound cdr) (%<= cdr (%load entry (%- 0 ENTRY-TABLE.entry-bytes)))
                   (%bits? (%- cdr TAGS.pair) TAG-MASK 0) (%>= car (%base)))
              (let ((copy (%copy-pair! base car cdr #f)))
                (%store! address 0 copy)
                (%store! entry 0 cdr)
                (%store! entry WORD-BYTES (%+ copy (%- PAIR.cdr TAGS.pair)))
                (%youngest-entered cdr))
              (%cold (in-general))))
        (%cold (in-general)))))

;; Called by an inline check.
(define-handler (%vacate bound) (eviction counted)
  (%vacate-below! bound))

(define-inline (%vacate! bound)
  (when (%< (%youngest-entered) bound) (%cold (%vacate bound))))

(define-handler (%vacate-interrupt bound) (eviction never-returns)
  (%vacate-below! bound)
  (%set-special! SPECIAL.ctr (%+ (%special SPECIAL.srr0) 4))
  (%jump-to-count))

;; A `guard` or `pop` gives up the stack below its address. A store into an older frame gives up nothing.
(define-inline (%bound-interrupt!)
  (let ((address (%special SPECIAL.dar)))
    (cond ((%>= address 0) (%bound 0))
          ((%= (%special SPECIAL.trap-register) REGISTERS.youngest-entry) (%vacate-interrupt address))
          ((%= (%u>> (%load (%special SPECIAL.srr0) 0) PRIMARY-OPCODE.shift) PRIMARY-OPCODE.guard) (%bound address))
          (else (%bound 0)))))
