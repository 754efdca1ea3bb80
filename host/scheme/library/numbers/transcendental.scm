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
        (%scaled->flonum (%polynomial (%exp-terms) (%cdr parts) 128) (%fx- (%car parts) 94)))))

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
                         (t (%int-quotient (%int-shift (%int- m one) 128) (%int+ m one)))
                         (half (%odd-series (%atanh-terms) t #f)))
                    (%int+ (%int+ half half) (%int* (%fx+ point e) %ln-2))))))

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
  (%in-binary x (lambda (m e)
                  (let* ((size (%fx+ (%bit-length m) e))
                         (point (if (%fx> size 0) (%fx+ size 128) 128))
                         (scaled (%int-shift m (%fx+ e point))))
                    (if (%fx< size 0)
                        (%heap-cons 0 scaled)
                        (let* ((quarter (%quarter-pi point))
                               (offset (if (%int-negative? m) (%int- 0 quarter) quarter))
                               (parts (%int/ (%int+ scaled offset) (%int+ quarter quarter))))
                          (%heap-cons (modulo (%car parts) 4)
                                      (%int-shift (%int- (%cdr parts) offset) (%fx- 128 point)))))))))

;; Of a reduced angle and so many more quarter turns, in fixed point.
(define (%fixed-sin angle turns)
  (let* ((k (%fx+ (%car angle) turns))
         (size (if (even? k)
                   (%odd-series (%sin-terms) (%cdr angle) #t)
                   (%int-shift (%square-series (%cos-terms) (%cdr angle) #t) 34))))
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

(define-circular (sin x angle) 0 x (%scaled->flonum (%fixed-sin angle 0) -128))
(define-circular (cos x angle) 1 1.0 (%scaled->flonum (%fixed-sin angle 1) -128))
(define-circular (tan x angle) 0 x (%quotient->flonum (%fixed-sin angle 0) (%fixed-sin angle 1) 0))

;; The angle of the point (x, y) in fixed point, for integers with y not negative. Reflections bring it to about pi/8.
(define (%fixed-angle y x)
  (cond ((%int-negative? x) (%int- (%quarter-pi 130) (%fixed-angle y (%int- 0 x))))
        ((> y x) (%int- (%quarter-pi 129) (%fixed-angle x y)))
        ((> (%int* y 12) (%int* x 5)) (%int- (%quarter-pi 128) (%fixed-angle (%int- x y) (%int+ x y))))
        (else (%odd-series (%atan-terms) (%int-quotient (%int-shift y 128) x) #t))))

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

(define atan
  (case-lambda
    ((y) (atan y 1))
    ((y x) (cond ((not (and (%eq? y 0) (%exact? x) (>= x 0))) (%flonum-atan (%inexact y 'atan) (%inexact x 'atan)))
                 ((%eq? x 0) (%signal 'range '("atan: the angle is undefined for") '(0 0)))
                 (else 0)))))

;; Gives (receive x root), with x and the root of 1 - x^2 as integers in units of 2^-80.
(define-inline (%on-unit-circle argument who receive)
  (let ((x (%inexact argument who)))
    (cond ((%nan? x) x)
          ((> (abs argument) 1) (%complex-result who argument))
          (else (let ((n (%int-shift (%significand x) (%fx+ (%exponent x) 80))))
                  (receive x n (%int-sqrt (%int- (%int-shift 1 160) (%int* n n)))))))))

(define (asin z)
  (if (%eq? z 0)
      0
      (%on-unit-circle z 'asin (lambda (x n root) (if (%tiny? x) x (%with-sign (%angle-of (%int-abs n) root) (%minus? x)))))))

(define (acos z)
  (if (%eq? z 1) 0 (%on-unit-circle z 'acos (lambda (x n root) (%angle-of root n)))))
