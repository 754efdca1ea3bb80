;;; Exact fractions, in lowest terms with a denominator above 1. Their procedures take integers too.
;;; Cancelling first keeps the operands of gcd small (Knuth, 4.5.1).

(define (%ratio n d)
  (%declare new-result)
  (if (%eq? d 1) (%evict n) (%make TYPES.ratio 0 n d)))

(define-inline (%numerator x) (if (%ratio? x) (%field x TAGS.other 8) x))
(define-inline (%denominator x) (if (%ratio? x) (%field x TAGS.other 12) 1))

;; The divisor is positive.
(define-inline (%cancel n divisor)
  (cond ((%eq? divisor 1) n)
        ((%fixnums? n divisor) (%word->fixnum (%/ n divisor)))
        (else (%cold (%int-quotient n divisor)))))

;; Of two integers. The second is not zero.
(define (%fraction n d)
  (or (and (%fixnums? n d) (%fx> d 0) (let ((q (%/ n d))) (and (%= (%* q d) n) (%word->fixnum q))))
      (%scale-ratio n 1 d)))

;; Subtracts if `flip` is 1.
(define (%add-ratios a b flip)
  (let* ((common (%int-gcd (%denominator a) (%denominator b)))
         (a-part (%cancel (%denominator a) common))
         (left (%int* (%numerator a) (%cancel (%denominator b) common)))
         (right (%int* (%numerator b) a-part))
         (n (if (%fx= flip 0) (%int+ left right) (%int- left right)))
         (divisor (%int-gcd n common)))
    (%ratio (%cancel n divisor) (%int* a-part (%cancel (%denominator b) divisor)))))

;; a times n / d, where n and d have no common factor.
(define (%scale-ratio a n d)
  (if (%int-negative? d)
      (%scale-ratio a (%int- 0 n) (%int- 0 d))
      (let ((first (%int-gcd (%numerator a) d)) (second (%int-gcd n (%denominator a))))
        (%ratio (%int* (%cancel (%numerator a) first) (%cancel n second))
                (%int* (%cancel (%denominator a) second) (%cancel d first))))))

(define (%ratio-order a b)
  (%int-order (%int* (%numerator a) (%denominator b)) (%int* (%numerator b) (%denominator a))))

(define-inline (%part-of x part who)
  (check who (rational? x) "a rational number")
  (%tower (flonum (%flonum? x) (%inexact (part (%exact x who)) who)) (else (part x))))

(define (numerator x) (%part-of x %numerator 'numerator))
(define (denominator x) (%part-of x %denominator 'denominator))

;; The simplest fraction from low to high, which are positive, by their continued fractions.
(define (%simplest low high)
  (let ((whole (floor low)))
    (cond ((= whole low) whole)
          ((< whole (floor high)) (+ whole 1))
          (else (+ whole (/ (%simplest (/ (- high whole)) (/ (- low whole)))))))))

(define (rationalize x tolerance)
  (define (simplest x y)
    (cond ((> x y) (%simplest (- x y) (+ x y)))
          ((< x (- y)) (- (%simplest (- (+ x y)) (- y x))))
          (else 0)))
  (%tower ((and (rational? x) (rational? tolerance))
           (%contagion (simplest (exact x) (abs (exact tolerance))) x tolerance))
          ((not (and (number? x) (number? tolerance))) (%not-numbers x tolerance 'rationalize))
          (flonum (and (rational? x) (infinite? tolerance)) 0.0)
          (else (if (rational? tolerance) x (- tolerance tolerance)))))
