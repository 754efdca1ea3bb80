;;; Exponentials, logarithms and trigonometry (R7RS 6.2.6). Arguments are reduced with exact integers.

;; Gives (receive m e), where a finite number is m times 2 to the e: exactly, unless it is a ratio.
(define-inline (%in-binary x receive)
  (let* ((flonum? (%flonum? x))
         (d (%denominator x))
         (e (cond (flonum? (%exponent x)) ((%eq? d 1) 0) (else (%fx- -128 (%bit-length d))))))
    (receive (if flonum? (%significand x) (%cancel (%int-shift (%numerator x) (%fx- 0 e)) d)) e)))

;; Of m times 2 to the e, as 2^k exp(r) with r smaller than ln 2.
(define (%exp-of m e)
  (if (and (%fx> (%fx+ (%bit-length m) e) 10) (not (%eq? m 0)))
      (if (%int-negative? m) 0.0 +inf.0)
      (let ((parts (%int/ (%int-shift m (%fx+ e 128)) %ln-2)))
        (%scaled->flonum (%polynomial (%exp-terms) (%cdr parts) 128 (%int-negative? m)) (%fx- (%car parts) 94)))))

(define (exp x)
  (cond ((%eq? x 0) 1)
        ((finite? (%number x 'exp)) (%in-binary x %exp-of))
        ((negative? x) 0.0)
        (else x)))

;; In fixed point, as k ln 2 + 2 atanh((f - 1) / (f + 1)), with f within a factor of root 2 of 1.
(define (%fixed-log x)
  (%in-binary x (lambda (m e)
                  (let* ((length (%bit-length m))
                         (point (if (%fx< (%int-shift m (%fx- 8 length)) 181) (%fx- length 1) length))
                         (one (%int-shift 1 point))
                         (t (%int-quotient (%int-shift (%int- m one) 128) (%int+ m one))))
                    (%int+ (%int-shift (%odd-series (%atanh-terms) t #f) -93) (%int* (%fx+ point e) %ln-2))))))

;; Both are finite, and the base is positive.
(define (%power base power)
  (%in-binary power (lambda (m e) (%exp-of (%int* (%fixed-log base) m) (%fx- e 128)))))

(define (%has-log? x) (and (%fx= (%order x 0 'log) 1) (finite? x)))

(define log
  (case-lambda
    ((x) (cond ((%eq? x 1) 0)
               ((%has-log? x) (%scaled->flonum (%fixed-log x) -128))
               ((negative? x) (%complex-result 'log x))
               ((zero? x) -inf.0)
               (else x)))
    ((x base) (let ((divisor (if (and (%has-log? x) (%has-log? base)) (%fixed-log base) 0)))
                (if (%eq? divisor 0)
                    (/ (inexact (log x)) (inexact (log base)))
                    (%quotient->flonum (%fixed-log x) divisor 0))))))

;; Below 2^-27, the sine, the tangent and their inverses round to the argument.
(define-inline (%tiny? x) (%< (%biased (%high x)) 996))

;; A pair of k modulo 4 and r in fixed point, where x is k pi/2 + r and r is within pi/4 of zero. No flonum is nearer
;; than 2^-62 to a multiple of pi/2, so r has at least 64 good bits.
(define (%reduce-angle x)
  (let* ((m (%significand x)) (e (%exponent x)) (size (%fx+ e 53)))
    (if (%fx< size 0)
        (%heap-cons 0 (%int-shift m (%fx+ e 128)))
        (let* ((point (%fx+ size 128))
               (half-pi (%quarter-pi (%fx+ point 1)))
               (parts (%int/ (%int-shift m (%fx+ e point)) half-pi))
               (r (%int-shift (%cdr parts) (%fx- 0 size)))
               (k (%car parts)))
          (cond ((%fx< (%magnitude-order (%as-bignum r) %fixed-quarter-pi) 0) (%heap-cons (modulo k 4) r))
                ((%minus? x) (%heap-cons (modulo (- k 1) 4) (%int+ r %fixed-half-pi)))
                (else (%heap-cons (modulo (+ k 1) 4) (%int- r %fixed-half-pi))))))))

;; Of a reduced angle and so many more quarter turns, with 222 bits after the point.
(define (%fixed-sin angle turns)
  (let* ((k (%fx+ (%car angle) turns))
         (r (%cdr angle))
         (size (if (%bits? k 4 0)
                   (%odd-series (%sin-terms) r #t)
                   (%int-shift (%polynomial (%cos-terms) (%int* r r) 256 #t) 128))))
    (if (%bits? k 8 0) size (%int- 0 size))))

(define-syntax define-circular
  (syntax-rules ()
    ((_ (name x angle) at-zero near-zero otherwise)
     (define (name argument)
       (let ((x (%inexact argument 'name)))
         (cond ((%eq? argument 0) at-zero)
               ((not (%finite? x)) +nan.0)
               ((%tiny? x) near-zero)
               (else (let ((angle (%reduce-angle x))) otherwise))))))))

(define-circular (sin x angle) 0 x (%scaled->flonum (%fixed-sin angle 0) -222))
(define-circular (cos x angle) 1 1.0 (%scaled->flonum (%fixed-sin angle 1) -222))
(define-circular (tan x angle) 0 x (%quotient->flonum (%fixed-sin angle 0) (%fixed-sin angle 1) 0))

;; The angle of the point (x, y) in fixed point, for integers with y not negative. Reflections bring it to about pi/8.
(define (%fixed-angle y x)
  (cond ((%int-negative? x) (%int- (%int* %fixed-half-pi 2) (%fixed-angle y (%int- 0 x))))
        ((> y x) (%int- %fixed-half-pi (%fixed-angle x y)))
        ((> (%int* y 12) (%int* x 5)) (%int- %fixed-quarter-pi (%fixed-angle (%int- x y) (%int+ x y))))
        (else (%int-shift (%odd-series (%atan-terms) (%int-quotient (%int-shift y 128) x) #t) -94))))

(define (%angle-of y x)
  (if (and (positive? x) (%fx> (%fx- (%bit-length x) (%bit-length y)) 40))
      (%quotient->flonum y x 0)
      (%scaled->flonum (%fixed-angle y x) -128)))

(define (%flonum-atan y x)
  (let ((unit (if (%minus? x) -1 1)))
    (if (or (%nan? y) (%nan? x))
        +nan.0
        (%with-sign (cond ((not (%finite? y)) (%angle-of 1 (if (%finite? x) 0 unit)))
                          ((or (not (%finite? x)) (%flonum-zero? y)) (%angle-of 0 unit))
                          (else (%angle-of (%int-abs (%aligned y x)) (%aligned x y))))
                    (%minus? y)))))

(define (%mixed-atan y x)
  (let ((near-y (%inexact y 'atan)) (near-x (%inexact x 'atan)))
    (define (lost? q near) (and (not (%flonum? q)) (%out-of-range? q near)))
    (cond ((not (or (lost? y near-y) (lost? x near-x))) (%flonum-atan near-y near-x))
          ((or (%special? y) (%special? x)) (%flonum-atan (%stand-in y) (%stand-in x)))
          (else (%with-sign (%angle-of (%int-abs (%common-top y x)) (%common-top x y)) (negative? y))))))

(define atan
  (case-lambda
    ((y) (atan y 1))
    ((y x) (cond ((not (and (%eq? y 0) (%exact? x) (>= x 0))) (%mixed-atan y x))
                 ((%eq? x 0) (%signal 'range '("atan: the angle is undefined for") '(0 0)))
                 (else 0)))))

;; Gives (receive x n root), where n and root are x and the root of 1 - x^2 in units of 2^-96.
(define-inline (%on-unit-circle argument who receive)
  (let ((x (%inexact argument who)))
    (cond ((%nan? x) x)
          ((> (abs argument) 1) (%complex-result who argument))
          (else (let ((n (%int-shift (%significand x) (%fx+ (%exponent x) 96))))
                  (receive x n (%int-sqrt (%int- (%int-shift 1 192) (%int* n n)))))))))

(define (asin z)
  (if (%eq? z 0)
      0
      (%on-unit-circle z 'asin (lambda (x n root)
                                 (if (%tiny? x) x (%with-sign (%angle-of (%int-abs n) root) (%minus? x)))))))

(define (acos z)
  (if (%eq? z 1) 0 (%on-unit-circle z 'acos (lambda (x n root) (%angle-of root n)))))
