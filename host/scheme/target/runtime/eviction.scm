;;; Eviction in software: the twins of the microcode's routines for a store and for a result.

;; As %copy-payload!, and gives the `or` of the words. Unless that is negative, none is on the stack.
(define-inline (%copy-and-merge-payload! address last)
  (let copy ((offset last) (seen (%word 0)))
    (let ((word (%load address offset)))
      (%store! (%hp) offset word)
      (let ((offset (%- offset WORD-BYTES)) (seen (%or seen word)))
        (if (%> offset 0) (copy offset seen) seen)))))

;; Most evictions move one object that leads to nothing else on the stack, or a list whose items are
;; not there. Those need no scan.
(define-inline (%evict-closure pointer)
  (define (with-scan copy start)
    (%scan! start #f)
    copy)
  ;; The latest copy is a pair whose cdr, `rest`, has yet to be moved.
  (define (along-list copy rest)
    (if (%bits? rest TAG-MASK TAGS.pair)
        (let* ((base (%pair-base rest))
               (car (%load base (%pair-offset (%word PAIR.car))))
               (cdr (%load base (%pair-offset (%word PAIR.cdr)))))
          (if (or (%= car IMMEDIATES.moved) (%< car (%base)))
              (%cold (with-scan copy (%- (%hp) PAIR.bytes)))
              (let ((link (%copy-pair! base car cdr #f)))
                (%store! (%hp) (%- PAIR.cdr (%<< PAIR.bytes 1)) link)
                (if (%< cdr (%base)) (along-list copy cdr) copy))))
        (%cold (with-scan copy (%- (%hp) PAIR.bytes)))))
  (if (%pair-pointer? pointer)
      (let* ((base (%pair-base pointer))
             (car (%load base (%pair-offset (%word PAIR.car))))
             (cdr (%load base (%pair-offset (%word PAIR.cdr)))))
        (if (%= car IMMEDIATES.moved)
            (%cold cdr)
            (let ((copy (%copy-pair! base car cdr #f)))
              (cond ((%< car (%base)) (%cold (with-scan copy (%- copy TAGS.pair))))
                    ((%< cdr (%base)) (%cold (along-list copy cdr)))
                    (else copy)))))
      (%cold (%move-object pointer #f %copy-and-merge-payload!
                           (lambda (copy seen)
                             (if (%< seen 0) (with-scan copy (%and copy (%- 0 OBJECT-ALIGNMENT))) copy))))))

;; Called by an inline check.
(define-handler (%evict-value pointer) (eviction counted)
  (%answer (%evict-closure pointer)))

(define-inline (%collect-after-interrupt)
  (%resume (%special SPECIAL.srr0))
  (%set-special! SPECIAL.srr0 VECTORS.collect))

(define-handler (%eviction-interrupt) (eviction)
  (let ((copy (%evict-closure (%special SPECIAL.trap-value))))
    (when (%heap-full?) (%cold (%collect-after-interrupt)))
    (%enter 'resume-with-copy copy)))

;; The copy, if the value is the old address of an evicted object.
(define-handler (%newest value) (check)
  (cond ((not (%stack-pointer? value)) value)
        ((%pair-pointer? value)
         (if (%= (%load value (%- PAIR.car TAGS.pair)) IMMEDIATES.moved)
             (%load value (%- PAIR.cdr TAGS.pair))
             value))
        (else
         (let ((header (%load (%and value (%- 0 OBJECT-ALIGNMENT)) 0)))
           (if (%bits? header POINTER-BIT POINTER-BIT) header value)))))

;;; A result that points into the frame being popped (Baker 5I). While r1 still holds that frame,
;;; the link register has the return address, and the handlers' link register the caller's frame.

(define-inline (%return-result value)
  (%set-register! REGISTERS.result value)
  (%sp (%link))
  (%return-to-link))

(define-inline (%meet-expectation)
  (define (evict)
    (%set-register! REGISTERS.result (%evict-closure (%register REGISTERS.result)))
    (%sp (%link))
    (cond ((%heap-full?)
           (%cold (begin (%resume (%routine 'return)) (%collect-and-resume))))
          (else (%return-to-link))))
  (define (settle descriptor)
    (let ((expectation (%and descriptor DESCRIPTOR.expectation-mask)))
      (cond ((%= expectation EXPECTATIONS.nothing) (%return-result (%word IMMEDIATES.unspecified)))
            ((%= expectation EXPECTATIONS.truth) (%return-result (%word IMMEDIATES.true)))
            (else (evict)))))
  (define (search return-address frame)
    (if (%= frame (%base))
        (settle (%descriptor (%word-of (%frames) HEAP-FRAME.resume)))
        (let ((descriptor (%descriptor return-address)))
          (cond ((%bits? descriptor DESCRIPTOR.transparent DESCRIPTOR.transparent)
                 (search (%load frame STACK-FRAME.return-address) (%older-frame frame descriptor)))
                ((%bits? descriptor DESCRIPTOR.expectation-mask EXPECTATIONS.frame)
                 (%set-special! SPECIAL.ctr (%+ return-address 4))
                 (%set-register! REGISTERS.keeper frame)
                 (%jump-to-count))
                (else (settle descriptor))))))
  (let ((return-address (%special SPECIAL.lr)))
    (if (%bits? (%descriptor return-address) (%or DESCRIPTOR.expectation-mask DESCRIPTOR.transparent) 0)
        (evict)
        (%cold (search return-address (%copy (%link)))))))

;; The inline check has popped the frame. The stack may be in the data cache, which need not keep
;; what lies below r1.
(define-handler (%evict-result frame) (eviction counted)
  (unless (%bits? (%register REGISTERS.result) POINTER-BIT POINTER-BIT) (%cold (%return-to-link)))
  (%link (%sp))
  (%sp frame)
  (%meet-expectation))

(define-handler (%result-interrupt) (eviction)
  (%link (%special SPECIAL.dar))
  (%meet-expectation))
