;;; Arithmetic between a flonum and an exact number that is too large or too small to become a normal one. The result
;;; may well be in range, so it is worked out exactly and rounded once.

;; x is the flonum nearest to q.
(define-inline (%out-of-range? q x)
  (not (or (%fixnum? q) (%normal? (%biased (%high x))))))

;; A finite number is its top over its denominator, times 2 to its scale.
(define (%top-of x) (if (%flonum? x) (%significand x) (%numerator x)))
(define (%scale-of x) (if (%flonum? x) (%exponent x) 0))

(define (%common-scale a b) (if (%fx< (%scale-of a) (%scale-of b)) (%scale-of a) (%scale-of b)))
(define (%common-denominator a b) (%int* (%denominator a) (%denominator b)))

;; The top of x, when it shares a denominator and a scale with the other.
(define (%common-top x other)
  (%int-shift (%int* (%top-of x) (%denominator other)) (%fx- (%scale-of x) (%common-scale x other))))

;; Beside a zero, an infinity or a NaN, only the sign of the exact number counts.
(define (%special? x) (if (%flonum? x) (or (%flonum-zero? x) (not (%finite? x))) (%eq? x 0)))

(define (%stand-in x)
  (cond ((%flonum? x) x) ((%eq? x 0) 0.0) ((%int-negative? (%numerator x)) -1.0) (else 1.0)))

(define (%add-extremes a b flip)
  (if (%finite? (if (%flonum? a) a b))
      (%quotient->flonum (%add-integers (%common-top a b) (%common-top b a) flip)
                         (%common-denominator a b)
                         (%common-scale a b))
      (%add-flonums (%stand-in a) (%stand-in b) flip)))

(define (%multiply-extremes a b)
  (if (or (%special? a) (%special? b))
      (%multiply-flonums (%stand-in a) (%stand-in b))
      (%quotient->flonum (%int* (%top-of a) (%top-of b)) (%common-denominator a b) (%fx+ (%scale-of a) (%scale-of b)))))

(define (%divide-extremes a b)
  (if (or (%special? a) (%special? b))
      (%divide-flonums (%stand-in a) (%stand-in b))
      (%quotient->flonum (%common-top a b) (%common-top b a) 0)))
