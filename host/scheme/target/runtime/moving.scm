;;; Cheney's move and scan (docs/coprocessor.md), for eviction in software and for the collector.
;;; Every word here is raw. `collecting?` is a constant, so each use keeps only its own arms.

;; A tagged pointer to an evicted object would trap as a base, if there is a forwarding unit. If
;; there is none, it saves an instruction.
(cond-expand
  (hardware-tro
   (define-inline (%pair-base pointer) (%- pointer TAGS.pair))
   (define-inline (%pair-offset offset) offset)
   (define-inline (%note-moved! address) (%mark! address)))
  (else
   (define-inline (%pair-base pointer) pointer)
   (define-inline (%pair-offset offset) (%- offset TAGS.pair))
   (define-inline (%note-moved! address) #f)))

(define-inline (%stack-pointer? word)
  (and (%< word (%base)) (%bits? word POINTER-BIT POINTER-BIT)))

;; See %condemn-from!. Most words that are not pointers fail the first test, as static objects do.
(define-inline (%movable? word collecting?)
  (if collecting?
      (and (%>= word (%heap-limit)) (%bits? word POINTER-BIT POINTER-BIT))
      (%stack-pointer? word)))

(define-inline (%pair-pointer? pointer) (%bits? pointer (%- TAG-MASK POINTER-BIT) 0))

(define-inline (%copy-pair! base car cdr collecting?)
  (let ((copy (%+ (%hp) TAGS.pair)))
    (%store! (%hp) PAIR.car car)
    (%store! (%hp) PAIR.cdr cdr)
    (%advance-hp! PAIR.bytes)
    (%store! base (%pair-offset (%word PAIR.car)) IMMEDIATES.moved)
    (%store! base (%pair-offset (%word PAIR.cdr)) copy)
    (unless collecting? (%note-moved! base))
    copy))

;; The word after the last becomes zero. If that is padding, a scan can then take it for a value.
(define-inline (%copy-object! address header)
  (let* ((second (%load address WORD-BYTES))
         (last (%+ (%hp) (%and (%+ (%u>> header HEADER.size-shift) 3) (%- 0 WORD-BYTES)))))
    (%store! (%hp) 0 header)
    (%store! (%hp) WORD-BYTES second)
    (%advance-hp! OBJECT-ALIGNMENT)
    (when (%<= (%hp) last)
      (let copy ((from address))
        (%store! (%hp) 0 (%load from 8))
        (%store! (%hp) 4 (%load from 12))
        (%advance-hp! OBJECT-ALIGNMENT)
        (let ((from (%+ from OBJECT-ALIGNMENT)))
          (when (%<= (%hp) last) (copy from)))))
    (%store! last WORD-BYTES 0)))

(define-inline (%move-object pointer collecting?)
  (let* ((address (%and pointer (%- 0 OBJECT-ALIGNMENT)))
         (header (%load address 0)))
    (if (%bits? header POINTER-BIT POINTER-BIT)
        ;; The heap strategy keeps a bit in the tags of its links.
        (%cold (cond-expand (marked-links (%or (%and header (%- 0 OBJECT-ALIGNMENT)) (%and pointer TAG-MASK)))
                            (else header)))
        (let ((copy (%+ (%hp) (%and pointer TAG-MASK))))
          (cond ((or collecting? (%bits? header HEADER.functional 0))
                 (%copy-object! address header)
                 (%store! address 0 copy)
                 (unless collecting? (%note-moved! address))
                 copy)
                ((%= (%load address COPY-OFFSET) 0)
                 (%copy-object! address header)
                 (%store! address COPY-OFFSET copy)
                 copy)
                (else (%load address COPY-OFFSET)))))))

(define-inline (%move pointer collecting?)
  (if (%pair-pointer? pointer)
      (let* ((base (%pair-base pointer))
             (car (%load base (%pair-offset (%word PAIR.car))))
             (cdr (%load base (%pair-offset (%word PAIR.cdr)))))
        (if (%= car IMMEDIATES.moved) (%cold cdr) (%copy-pair! base car cdr collecting?)))
      (%move-object pointer collecting?)))

(define-inline (%update! address offset word collecting?)
  (when (%movable? word collecting?)
    (%store! address offset (%move word collecting?))))

(define-inline (%update-words! start end collecting?)
  (let update ((next start))
    (when (%< next end)
      (%update! next (%word 0) (%load next 0) collecting?)
      (update (%+ next WORD-BYTES)))))

;; Objects fill whole doublewords, so only every other word can be a header.
(define-inline (%scan! start collecting?)
  (when (%< start (%hp))
    (let scan ((next start))
      (let* ((first (%load next 0))
             (second (%load next WORD-BYTES))
             (next (cond ((%bits? first (%or HEADER.raw TAG-MASK) (%or HEADER.raw TAGS.header))
                          (%cold (%+ next (%object-bytes (%u>> first HEADER.size-shift)))))
                         (else
                          (when collecting? (%visit-object! next first))
                          (%update! next (%word 0) first collecting?)
                          ;; Only a visit to a hook changes the second word.
                          (%update! next (%word WORD-BYTES)
                                    (cond-expand (exchangeable-hooks (%load next WORD-BYTES)) (else second))
                                    collecting?)
                          (%+ next OBJECT-ALIGNMENT)))))
        (when (%< next (%hp)) (scan next))))))

;; Bit n of `live` says that the saved rn holds a value.
(define-inline (%update-saved-registers! live collecting?)
  (let update ((live live))
    (unless (%= live 0)
      (let* ((lowest (%and live (%- 0 live)))
             (address (%saved-register (%- 31 (%leading-zeros lowest)))))
        (%update! address (%word 0) (%load address 0) collecting?)
        (update (%xor live lowest))))))
