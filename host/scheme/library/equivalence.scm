;;; Equivalence (R7RS 6.1).

;; Of the objects without identity, only numbers are ever compared.
(define-inline (%boxed-number? x) (%type? x HEADER.functional HEADER.functional))

(define-inline (eqv? a b)
  (or (%eq? a b) (and (%boxed-number? b) (%boxed-number? a) (%cold (%same-number? a b)))))

(define (%same-number? a b)
  (and (%= (%raw-field a TAGS.other 0) (%raw-field b TAGS.other 0))
       (if (%type? a HEADER.raw HEADER.raw)
           (%same-bytes? a b 1)
           (and (%type? a TYPES.ratio)
                (eqv? (%field a TAGS.other 8) (%field b TAGS.other 8))
                (eqv? (%field a TAGS.other 12) (%field b TAGS.other 12))))))

;; Compares two raw objects of one size, from a word of their contents on.
(define (%same-bytes? a b start)
  (let ((end (%payload a TAGS.other)))
    (let compare ((i (%copy start)))
      (or (%>= i end)
          (and (%= (%byte-field a TAGS.other WORD-BYTES i) (%byte-field b TAGS.other WORD-BYTES i))
               (compare (%+ i 1)))))))

(define (equal? a b)
  (cond ((eqv? a b))
        ((pair? a) (and (pair? b) (equal? (%car a) (%car b)) (equal? (%cdr a) (%cdr b))))
        ((vector? a)
         (and (vector? b)
              (%fx= (%vector-length a) (%vector-length b))
              (let compare ((i 0))
                (or (%fx= i (%vector-length a))
                    (and (equal? (%vector-ref a i) (%vector-ref b i)) (compare (%fx+ i 1)))))))
        (else
         (and (%type? a HEADER.raw (%or HEADER.raw HEADER.functional))
              (%bits? b TAG-MASK TAGS.other)
              (%= (%raw-field a TAGS.other 0) (%raw-field b TAGS.other 0))
              (%same-bytes? a b 0)))))
