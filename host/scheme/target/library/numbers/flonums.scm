;;; IEEE doubles: their fields, and conversion to and from exact numbers.

(define-inline (%flonum high low) (%make-raw TYPES.flonum 0 high low))
(define-inline (%high x) (%word-of x 8))
(define-inline (%low x) (%word-of x 12))

;; These take the high word.
(define-inline (%sign-bit high) (%and high #x80000000))
(define-inline (%biased high) (%and (%u>> high 20) #x7ff))
(define-inline (%leading high) (%or (%and high #xfffff) #x100000))

(define-inline (%minus? x) (%< (%high x) 0))
(define-inline (%finite? x) (%< (%biased (%high x)) #x7ff))
(define-inline (%nan? x) (not (or (%finite? x) (%= (%or (%<< (%high x) 12) (%low x)) 0))))
(define-inline (%flonum-zero? x) (%= (%or (%<< (%high x) 1) (%low x)) 0))

(define (%with-sign x minus?)
  (%flonum (%or (%and (%high x) #x7fffffff) (if minus? (%word #x80000000) (%word 0))) (%low x)))

;; The upper word of a pair of words that is shifted left, and the lower of one shifted right, by 0 to 32 bits.
(define-inline (%left high low count) (%or (%<< high count) (%u>> low (%- 32 count))))
(define-inline (%right high low count) (%or (%u>> low count) (%<< high (%- 32 count))))

(define-inline (%sticky rest lost) (%or rest (%u>> (%or lost (%- 0 lost)) 31)))

;; Rounds the 53 bits in high and low to nearest or even, by the bits that follow them in rest. `top` has the
;; sign and one less than the exponent, so the leading bit and a carry out of the rounding both add to it.
(define-inline (%rounded top high low rest)
  (let ((rounded (%- low (%borrow #x80000000 (%or rest (%and low 1))))))
    (%flonum (%- (%+ top high) (%borrow rounded low)) rounded)))

;; A finite flonum is its significand, an integer with a sign, times 2 to its exponent.
(define (%significand x)
  (let* ((n (%heap-bignum 2 (if (%minus? x) 1 0))) (high (%high x)))
    (%set-digit! n 0 (%low x))
    (%set-digit! n 1 (if (%= (%biased high) 0) (%and high #xfffff) (%leading high)))
    (%trim n)))

(define (%exponent x)
  (let ((biased (%word->fixnum (%biased (%high x)))))
    (if (%fx= biased 0) -1074 (%fx- biased 1075))))

;; The flonum nearest to n times 2 to the e.
(define (%scaled->flonum n e)
  (let* ((biased (%fx+ (%fx+ (%bit-length n) e) 1022))
         (top (if (%fx> biased 0) (%fx- biased 1) 0))
         (shift (%fx+ (%fx- e top) 1106)))
    (cond ((%eq? n 0) 0.0)
          ((%fx> biased 2046) (if (%int-negative? n) -inf.0 +inf.0))
          (else (let* ((exact? (%fx>= (%fx+ (%trailing-zeros n) shift) 0))
                       (bits (%shifted n shift 3)))
                  (%rounded (%or (%<< (%sign bits) 29) (%<< top 18)) (%digit bits 2) (%digit bits 1)
                            (if exact? (%digit bits 0) (%or (%digit bits 0) 1))))))))

;; The flonum nearest to n / d times 2 to the e. An odd last bit stands for the remainder.
(define (%quotient->flonum n d e)
  (let* ((shift (%fx+ (%fx- (%bit-length d) (%bit-length n)) 55))
         (parts (if (%fx< shift 0) (%int/ n (%int-shift d (%fx- 0 shift))) (%int/ (%int-shift n shift) d)))
         (q (%car parts)))
    (%scaled->flonum (%int+ (%int+ q q) (cond ((%eq? (%cdr parts) 0) 0) ((%int-negative? q) -1) (else 1)))
                     (%fx- (%fx- e shift) 1))))

(define-inline (%fixnum->flonum n)
  (let* ((size (%absolute n)) (zeros (%leading-zeros size)) (bits (%<< size zeros)))
    (%flonum (if (%= n 0) n (%+ (%or (%sign-bit n) (%<< (%- 1051 zeros) 20)) (%u>> bits 11))) (%<< bits 21))))

(define (%inexact x who)
  (%declare new-result)
  (%tower ((%fixnum? x) (%fixnum->flonum x))
          ((%flonum? x) (%evict x))
          (ratio (%ratio? x) (%quotient->flonum (%numerator x) (%denominator x) 0))
          (else (%scaled->flonum (%number x who) 0))))

(define (%whole? x)
  (and (%finite? x) (%fx= (%flonum-order x (%round-flonum x 'truncate)) 0)))

(define (%flonum->integer x)
  (let* ((high (%high x)) (bits (%- (%biased high) 1022)))
    (if (%u< bits 30)
        (let ((size (%u>> (%left (%leading high) (%low x) (%word 11)) (%- 32 bits))))
          (%word->fixnum (if (%< high 0) (%- 0 size) size)))
        (%int-shift (%significand x) (%exponent x)))))

(define (%flonum->exact x who)
  (check who (%finite? x) "a finite number")
  (if (%whole? x)
      (%flonum->integer x)
      (let* ((n (%significand x)) (shift (%fx- 0 (%trailing-zeros n))))
        (%ratio (%int-shift n shift) (%int-shift 1 (%fx- shift (%exponent x)))))))

(define (%exact x who)
  (%declare new-result)
  (%tower (flonum (%flonum? x) (%flonum->exact x who)) (else (%evict (%number x who)))))

(define-inline (inexact x) (%inexact x 'inexact))
(define-inline (exact->inexact x) (%inexact x 'exact->inexact))
(define-inline (exact x) (if (%fixnum? x) x (%exact x 'exact)))
(define-inline (inexact->exact x) (if (%fixnum? x) x (%exact x 'inexact->exact)))

;; A result is inexact if either operand was.
(define (%contagion result a b)
  (%declare new-result)
  (%tower (flonum (or (%flonum? a) (%flonum? b)) (%inexact result #f)) (else (%evict result))))
