;;; The kinds of number (R7RS 6.2.6): fixnums, bignums, ratios and flonums.

;; A `cond` whose clauses marked `flonum` or `ratio` exist only in a program that can make one. It can
;; if it reaches the constructor, and a literal counts as doing so.
(define-syntax %tower
  (syntax-rules (flonum ratio else)
    ((_ (else result)) result)
    ((_ (flonum test result) . rest) (%if-reachable %flonum (%tower (test result) . rest) (%tower . rest)))
    ((_ (ratio test result) . rest) (%if-reachable %ratio (%tower (test result) . rest) (%tower . rest)))
    ((_ (test result) . rest) (if test result (%tower . rest)))))

;; Eviction leaves a number intact, so its words need no test for forwarding.
(define-inline (%flonum-header? x) (%= (%word-of x 0) (%header TYPES.flonum 12)))
(define-inline (%flonum? x) (and (%bits? x TAG-MASK TAGS.other) (%flonum-header? x)))
(define-inline (%ratio? x) (%type? x TYPES.ratio))

(define-inline (%flonums? a b)
  (and (%= (%and (%and a b) TAG-MASK) TAGS.other) (%flonum-header? a) (%flonum-header? b)))

(define-inline (exact-integer? x) (or (%fixnum? x) (%type? x TYPES.bignum)))
(define-inline (%exact? x) (or (exact-integer? x) (%ratio? x)))

(define-inline (number? x)
  (or (%fixnum? x) (and (%type? x HEADER.functional HEADER.functional) (not (%type? x TYPES.values)))))
(define complex? number?)
(define real? number?)

(define (rational? x) (%tower (flonum (%flonum? x) (%finite? x)) (else (%exact? x))))
(define-inline (integer? x)
  (or (exact-integer? x) (%tower (flonum (%flonum? x) (%cold (%whole? x))) (else #f))))

(define (%number x who) (if (number? x) x (%wrong-type who "a number" x)))

(define (exact? x) (not (%flonum? (%number x 'exact?))))
(define (inexact? x) (%flonum? (%number x 'inexact?)))
(define (finite? x) (or (not (%flonum? (%number x 'finite?))) (%finite? x)))
(define (infinite? x) (and (%flonum? (%number x 'infinite?)) (not (%finite? x)) (not (%nan? x))))
(define (nan? x) (and (%flonum? (%number x 'nan?)) (%nan? x)))

(define-failure (%not-numbers a b who) (%wrong-type who "a number" (if (number? a) b a)))
(define-failure (%division-by-zero x who) (%signal 'range (list who ": division by zero, of") (list x)))

(define-failure (%complex-result who . arguments)
  (%signal 'range (list who ": complex numbers are not supported, and the result would be one for") arguments))
