;;; number->string (R7RS 6.2.7). Each procedure puts characters in front of a list of those that follow.

(define-inline (%radix? x) (and (%fixnum? x) (%fxu<= (%fx- x 2) 34)))

(define-inline (%digit->char digit)
  (%code->char (%+ (%u>> digit FIXNUM.shift) (if (%fx< digit 10) (%word 48) (%word 87)))))

;; At least `width` digits of a fixnum's magnitude.
(define (%fixnum-digits n radix width rest)
  (let* ((others (%word->fixnum (%/ n radix)))
         (digit (%as-fixnum (%absolute (%- n (%* others (%u>> radix FIXNUM.shift))))))
         (rest (%heap-cons (%digit->char digit) rest)))
    (if (and (%fx= others 0) (%fx<= width 1)) rest (%fixnum-digits others radix (%fx- width 1) rest))))

;; Each long division gives as many digits as a fixnum holds.
(define (%bignum-digits n radix rest)
  (let widen ((chunk radix) (width 1))
    (let ((wider (%checked* chunk radix #f)))
      (if wider
          (widen wider (%fx+ width 1))
          (let divide ((n n) (rest rest))
            (if (%fixnum? n)
                (%fixnum-digits n radix 1 rest)
                (let ((parts (%int/ n chunk)))
                  (divide (%car parts) (%fixnum-digits (%cdr parts) radix width rest)))))))))

(define (%integer-text n radix rest)
  (let ((digits (if (%fixnum? n) (%fixnum-digits n radix 1 rest) (%bignum-digits n radix rest))))
    (if (%int-negative? n) (%heap-cons #\- digits) digits)))

;; A pair of k and the fewest digits d for which 0.d times radix^k reads back as x, which is positive (Steele and White,
;; "How to print floating-point numbers accurately"). x is r / s, and all from (r - below) / s to (r + above) / s
;; rounds to it. The two ends do only if its significand is even.
(define (%shortest-digits x radix)
  (let* ((m (%significand x))
         (e (%fx- (%exponent x) 2))
         (strictness (if (%int-even? m) 0 1))
         (uneven? (and (%fx= (%trailing-zeros m) 52) (%fx> e -1076)))
         ;; Never too large, as the length of radix^64 bounds the logarithm of the radix on both sides.
         (bits (%fx+ (%bit-length m) (%fx+ e 1)))
         (k (floor-quotient (* bits 64) (%fx- (%bit-length (%int-expt radix 64)) (if (%fx< bits 0) 1 0))))
         (scale (%int-expt radix (abs k)))
         (unit (%int-shift (if (%fx< k 0) scale 1) (max e 0)))
         (r (%int* (%int* m 4) unit))
         (above (%int+ unit unit)))
    (define (reaches? a b) (%fx>= (%int-order a b) strictness))
    (define (generate r s below above)
      (let* ((parts (%int/ (%int* r radix) s))
             (digit (%car parts))
             (r (%cdr parts))
             (above (%int* above radix))
             (below (if uneven? (%int* below radix) above))
             (down? (reaches? below r))
             (up? (reaches? (%int+ r above) s)))
        (if (or down? up?)
            (let ((up? (if (and down? up?) (%fx> (%int-order (%int+ r r) s) (if (even? digit) 0 -1)) up?)))
              (%heap-cons (%digit->char (if up? (%fx+ digit 1) digit)) '()))
            (%heap-cons (%digit->char digit) (generate r s below above)))))
    (let fit ((k k) (s (%int-shift (if (%fx< k 0) 1 scale) (max (%fx- 0 e) 0))))
      (if (reaches? (%int+ r above) s)
          (fit (%fx+ k 1) (%int* s radix))
          (%heap-cons k (generate r s (if uneven? unit above) above))))))

;; An exponent is used outside 1e-6 to 1e21, and in place of seven or more zeros.
(define (%positive-text x radix)
  (define (pointed digits k)
    (cond ((%fx< k 0) (pointed (%heap-cons #\0 digits) (%fx+ k 1)))
          ((%fx= k 0) (%heap-cons #\. (if (null? digits) '(#\0) digits)))
          ((null? digits) (%heap-cons #\0 (pointed digits (%fx- k 1))))
          (else (%heap-cons (%car digits) (pointed (%cdr digits) (%fx- k 1))))))
  (let* ((parts (%shortest-digits x radix)) (k (%car parts)) (digits (%cdr parts)))
    (cond ((and (%fx= radix 10) (or (%fx> k 21) (%fx< k -5) (%fx> (%fx- k (length digits)) 6)))
           (append (if (null? (%cdr digits)) digits (pointed digits 1)) (cons #\e (%integer-text (%fx- k 1) 10 '()))))
          ((%fx> k 0) (pointed digits k))
          (else (%heap-cons #\0 (pointed digits k))))))

(define (%flonum-text x radix)
  (cond ((%nan? x) '(#\+ #\n #\a #\n #\. #\0))
        ((not (%finite? x)) (%heap-cons (if (%minus? x) #\- #\+) '(#\i #\n #\f #\. #\0)))
        ((%minus? x) (%heap-cons #\- (%flonum-text (%with-sign x #f) radix)))
        ((%flonum-zero? x) '(#\0 #\. #\0))
        (else (%positive-text x radix))))

(define number->string
  (case-lambda
    ((x) (%declare inline) (number->string x 10))
    ((x radix)
     (check 'number->string (%radix? radix) "a radix from 2 to 36")
     (list->string
      (%tower (flonum (%flonum? x) (%flonum-text x radix))
              (ratio (%ratio? x)
                     (%integer-text (%numerator x) radix (%heap-cons #\/ (%integer-text (%denominator x) radix '()))))
              (else (%integer-text (%number x 'number->string) radix '())))))))
