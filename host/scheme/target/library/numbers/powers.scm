;;; Square roots and powers (R7RS 6.2.6), which are exact wherever their arguments and their values are.

;; Newton's method descends from the root of the upper half of n's bits.
(define (%int-sqrt n)
  (let ((quarter (%word->fixnum (%u>> (%bit-length n) 4))))
    (if (%fx= quarter 0)
        (cond ((%fx= n 0) 0) ((%fx< n 4) 1) (else 2))
        (let descend ((root (if (%fixnum? n)
                                (%as-fixnum (%<< 4 (%u>> (%fx+ (%bit-length n) 1) 3)))
                                (%int-shift (%int+ (%int-sqrt (%int-shift n (%int* quarter -2))) 1) quarter))))
          (let* ((sum (%int+ root (%int-quotient n root)))
                 (next (if (%fixnum? sum) (%word->fixnum (%u>> sum 3)) (%int-shift sum -1))))
            (if (%fx< (%int-order next root) 0) (descend next) root))))))

(define (exact-integer-sqrt n)
  (unless (and (exact-integer? n) (not (%int-negative? n)))
    (%wrong-type 'exact-integer-sqrt "an exact integer that is not negative" n))
  (let ((root (%int-sqrt n))) (values root (%int- n (%int* root root)))))

(define (%exact-sqrt x)
  (define (root-of n) (let ((root (%int-sqrt n))) (and (%fx= (%int-order (%int* root root) n) 0) root)))
  (let* ((n (%numerator x)) (d (%denominator x)) (above (root-of n)) (below (and above (root-of d))))
    (cond (below (%ratio above below))
          ((%fixnum? x) (%flonum-sqrt (inexact x)))
          ;; The root is irrational, and an odd last bit says so.
          (else (let* ((half (%fx+ (%word->fixnum (%>> (%fx- (%bit-length d) (%bit-length n)) 3)) 57))
                       (root (%int-sqrt (%int-quotient (%int-shift n (%fx+ half half)) d))))
                  (%scaled->flonum (%int+ (%int+ root root) 1) (%fx- -1 half)))))))

(define (sqrt x)
  (%declare new-result)
  (cond ((and (%flonum? x) (not (%minus? x))) (%flonum-sqrt x))
        ((%fx< (%order x 0 'sqrt) 0) (%complex-result 'sqrt x))
        ((%flonum? x) (%evict x))
        (else (%exact-sqrt x))))

;; The power is not negative.
(define (%int-expt base power)
  (cond ((%eq? power 0) 1)
        ((and (%fixnum? base) (%fxu<= (%fx+ base 1) 2)) (if (%int-even? power) (%int* base base) base))
        ((> (%int* (%fx- (%bit-length base) 1) power) (* HEADER.max-bytes 8)) (%integer-too-large))
        ((and (%eq? base 2) (%fx> power 28)) (%int-shift 1 power))
        (else (let raise ((power power))
                (if (%fx= power 1)
                    base
                    (let* ((root (raise (%word->fixnum (%u>> power 3)))) (square (%int* root root)))
                      (if (%bits? power 4 0) square (%int* square base))))))))

(define (%exact-expt base power)
  (cond ((not (%int-negative? power))
         (%ratio (%int-expt (%numerator base) power) (%int-expt (%denominator base) power)))
        ((%eq? base 0) (%division-by-zero 1 'expt))
        (else (%exact-expt (%divide 1 base) (%int- 0 power)))))

;; The special cases are those of IEEE 754's pow.
(define (%inexact-expt base power)
  (let* ((whole? (integer? power))
         (size (abs base))
         (order (%order size 1 'expt))
         (result (cond ((or (zero? power) (= base 1)) 1.0)
                       ((or (nan? base) (nan? power)) +nan.0)
                       ((and (not whole?) (negative? base) (finite? power)) (%complex-result 'expt base power))
                       ((%fx= order 0) 1.0)
                       ((and (finite? size) (finite? power) (positive? size)) (%power size power))
                       ((%eq? (%fx= order 1) (positive? power)) +inf.0)
                       (else 0.0))))
    (if (and whole? (odd? power) (%minus? (inexact base))) (%negate result) result)))

(define (expt base power)
  (%declare new-result)
  (cond ((not (and (number? base) (number? power))) (%not-numbers base power 'expt))
        ((%eq? power 2) (* base base))
        ((and (exact-integer? power) (not (%flonum? base))) (%exact-expt base power))
        (else (%inexact-expt base power))))
