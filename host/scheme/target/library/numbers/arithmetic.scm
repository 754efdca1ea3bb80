;;; Sums, products and comparisons of any numbers (R7RS 6.2.6). Two fixnums take no call.

(define-syntax define-mixed
  (syntax-rules ()
    ((_ (name a b) who (on-flonums extra ...) on-extremes on-integers on-ratios)
     (define (name a b)
       (%declare new-result)
       (%declare pure)
       (%tower (flonum (%flonums? a b) (on-flonums a b extra ...))
               ((and (exact-integer? a) (exact-integer? b)) on-integers)
               (flonum (%flonum? a)
                       (let ((x (%inexact b 'who)))
                         (if (%out-of-range? b x) (%cold (on-extremes a b extra ...)) (on-flonums a x extra ...))))
               (flonum (%flonum? b)
                       (let ((x (%inexact a 'who)))
                         (if (%out-of-range? a x) (%cold (on-extremes a b extra ...)) (on-flonums x b extra ...))))
               (ratio (and (%exact? a) (%exact? b)) on-ratios)
               (else (%not-numbers a b 'who)))))))

(define-mixed (%add a b) + (%add-flonums 0) %add-extremes (%add-integers a b 0) (%add-ratios a b 0))
(define-mixed (%subtract a b) - (%add-flonums 1) %add-extremes (%add-integers a b 1) (%add-ratios a b 1))
(define-mixed (%multiply a b) * (%multiply-flonums) %multiply-extremes
  (%multiply-integers a b) (%scale-ratio a (%numerator b) (%denominator b)))
(define-mixed (%divide a b) / (%divide-flonums) %divide-extremes
  (%fraction a b) (%scale-ratio a (%denominator b) (%numerator b)))

(define (%negate x)
  (%declare new-result)
  (%tower (flonum (%flonum? x) (%flonum (%xor (%high x) #x80000000) (%low x))) (else (%subtract 0 x))))

(define (%abs x)
  (%declare new-result)
  (%tower (flonum (%flonum? x) (%with-sign x #f))
          ((%fx< (%order x 0 'abs) 0) (%subtract 0 x))
          (else (%evict x))))

(define-inline (%fold combine first others)
  (let fold ((result first) (others others))
    (if (null? others) result (fold (combine result (%car others)) (%cdr others)))))

(define-syntax define-associative
  (syntax-rules ()
    ((_ (name a b) two clause ...)
     (define name
       (case-lambda
         ((a b) (%declare inline) two)
         clause ...
         ((a b . others) (%declare associative) (%fold name (name a b) others)))))))

(define-associative (+ a b) (%checked+ a b (%cold (%add a b))) (() 0) ((a) (%number a '+)))
(define-associative (* a b) (%checked* a b (%cold (%multiply a b))) (() 1) ((a) (%number a '*)))
(define-associative (- a b) (%checked- a b (%cold (%subtract a b)))
  ((a) (%declare inline) (%checked- 0 a (%cold (%negate a)))))
(define-associative (/ a b) (if (%eq? b 0) (%division-by-zero a '/) (%divide a b)) ((a) (/ 1 a)))

(define-inline (abs x) (if (%count? x) x (%checked- 0 x (%cold (%abs x)))))
(define-inline (square x) (%checked* x x (%cold (%multiply (%number x 'square) x))))

;; -1, 0 or 1 as a is less than, equal to or greater than b, and 2 if either is a NaN.
(define (%order a b who)
  (%declare new-result)
  (%declare pure)
  (%tower (flonum (%flonums? a b) (%flonum-order a b))
          ((and (exact-integer? a) (exact-integer? b)) (%int-order a b))
          ((not (and (number? a) (number? b))) (%not-numbers a b who))
          (flonum (%flonum? a) (%mixed-order a b))
          (flonum (%flonum? b) (let ((order (%mixed-order b a))) (if (%fx= order 2) 2 (%fx- 0 order))))
          (ratio #t (%ratio-order a b))
          (else 2)))

(define-syntax %compare
  (syntax-rules ()
    ((_ a b who fixnum-test (order-test bound))
     (if (%fixnums? a b) (fixnum-test a b) (%cold (order-test (%order a b 'who) bound))))))

(define-syntax define-comparison
  (syntax-rules ()
    ((_ name . tests)
     (define name
       (case-lambda
         ((a b) (%declare inline) (%compare a b name . tests))
         ((a) (%number a 'name) #t)
         ((a b . others)
          (let compare ((a a) (b b) (others others) (holds? #t))
            (let ((holds? (and (name a b) holds?)))
              (if (null? others) holds? (compare b (%car others) (%cdr others) holds?))))))))))

(define-comparison = %fx= (%fx= 0))
(define-comparison < %fx< (%fx< 0))
(define-comparison > %fx> (%fx= 1))
(define-comparison <= %fx<= (%fx<= 0))
(define-comparison >= %fx>= (%fxu<= 1))

(define-inline (zero? x) (%compare x 0 zero? %fx= (%fx= 0)))
(define-inline (negative? x) (%compare x 0 negative? %fx< (%fx< 0)))
(define-inline (positive? x) (%compare x 0 positive? %fx> (%fx= 1)))

(define (%extreme a b who)
  (%declare new-result)
  (let ((order (%order a b who)))
    (if (%fx= order 2) (%add a b) (%contagion (if (%fx= order (if (%eq? who 'max) 1 -1)) a b) a b))))

(define-associative (max a b) (if (%fixnums? a b) (if (%fx> a b) a b) (%cold (%extreme a b 'max)))
  ((a) (%number a 'max)))
(define-associative (min a b) (if (%fixnums? a b) (if (%fx< a b) a b) (%cold (%extreme a b 'min)))
  ((a) (%number a 'min)))
