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

;; Compares two raw objects of one size, from a word of their contents on. Padding does not count.
(define (%same-bytes? a b start)
  (let ((size (%payload a TAGS.other)))
    (let compare ((i start))
      (if (%< i size)
          (let ((difference (%xor (%raw-field a TAGS.other WORD-BYTES i) (%raw-field b TAGS.other WORD-BYTES i))))
            (if (%= difference 0)
                (compare (%fx+ i 1))
                (%>= (%+ i (%u>> (%leading-zeros difference) 3)) size)))
          #t))))

;;; `equal?` is Adams and Dybvig's interleaved algorithm (ICFP 2008). While it has fuel it is a plain
;;; recursion. Then, for a few nodes, it merges the classes of those that it compares, and skips any
;;; two of one class. So cycles end it, sharing cannot make it slow, and small data needs no table.

(define %classes #f)

(define-inline (equal? a b) (if (%= a b) #t (and (%pointer? a) (%pointer? b) (%equal? a b))))

(define (%equal? a b)
  (%declare new-result)
  (if (or (pair? a) (vector? a))
      (let ((fuel (%compare-data a b 100)))
        (set! %classes #f)
        (if fuel #t #f))
      (%equal-leaves? a b)))

;; a is neither a pair nor a vector.
(define-inline (%equal-leaves? a b)
  (if (%type? a HEADER.raw (%or HEADER.raw HEADER.functional))
      (and (%bits? b TAG-MASK TAGS.other)
           (%= (%raw-field a TAGS.other 0) (%raw-field b TAGS.other 0))
           (%same-bytes? a b 0))
      (eqv? b a)))

;; These give the fuel that is left, or #f if the two differ.
(define (%compare-data a b fuel)
  (%declare new-result)
  (cond ((%eq? a b) fuel)
        ((pair? a) (and (pair? b) (%compare-pairs a b fuel)))
        ((vector? a) (and (vector? b) (%compare-vectors a b fuel)))
        (else (and (%equal-leaves? a b) fuel))))

(define-inline (%compare-parts a b fuel)
  (if (%= a b) fuel (and (%pointer? a) (%compare-data a b fuel))))

(define (%compare-pairs a b fuel)
  (%declare new-result)
  (%with-fuel a b fuel
              (let ((fuel (%compare-parts (%car a) (%car b) fuel)))
                (and fuel (%compare-parts (%cdr a) (%cdr b) fuel)))))

(define (%compare-vectors a b fuel)
  (%declare new-result)
  (and (%fx= (%vector-length a) (%vector-length b))
       (%with-fuel a b fuel
                   (let next ((i 0) (fuel fuel))
                     (if (and fuel (%fx< i (%vector-length a)))
                         (next (%fx+ i 1) (%compare-parts (%vector-ref a i) (%vector-ref b i) fuel))
                         fuel)))))

(define-syntax %with-fuel
  (syntax-rules ()
    ((_ a b fuel body)
     (let ((fuel (if (%fx> fuel 0) (%fx- fuel 1) (%cold (%merge-classes! a b fuel)))))
       (if fuel body 0)))))

;; The value of an entry is its parent, or #f at the root of a class.
(define (%class-of x)
  (let find ((entry (%address-entry %classes x)))
    (let ((parent (%cdr entry)))
      (cond ((not parent) entry)
            ((%cdr parent) (%set-cdr! entry (%cdr parent)) (find (%cdr parent)))
            (else parent)))))

;; Gives #f if the two were in one class, and otherwise the fuel to go on with. Its amount varies, so
;; that it cannot stay out of step with a cycle.
(define (%merge-classes! a b fuel)
  (%declare new-result)
  (unless %classes (set! %classes (%make-address-table)))
  (let* ((a (%class-of a)) (b (%class-of b)))
    (and (not (%eq? a b))
         (begin (%set-cdr! a b)
                (if (%fx> fuel -4)
                    (%fx- fuel 1)
                    (%as-fixnum (%and (%* (%address-count %classes) 37) (%<< 511 FIXNUM.shift))))))))
