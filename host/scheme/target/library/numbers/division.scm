;;; Division of integers, exact or not, and what follows from it (R7RS 6.2.6).

(define (%integer x who)
  (%tower ((exact-integer? x) x)
          (flonum (and (%flonum? x) (%whole? x)) (%flonum->integer x))
          (else (%wrong-type who "an integer" x))))

;; Part 0 is the quotient, and 1 the remainder.
(define (%truncate-part a b part who)
  (%declare new-result)
  (%declare pure)
  (let* ((n (%integer a who)) (d (%integer b who)))
    (if (%eq? d 0) (%division-by-zero a who))
    (%contagion (%divide-integers n d part) a b)))

(define (%floor-part a b part who)
  (%declare new-result)
  (%declare pure)
  (let* ((n (%integer a who)) (d (%integer b who)))
    (if (%eq? d 0) (%division-by-zero a who))
    (%contagion (if (%eq? (%int-negative? n) (%int-negative? d))
                    (%divide-integers n d part)
                    (let* ((parts (%int/ n d)) (exact? (%eq? (%cdr parts) 0)))
                      (if (%fx= part 0) (%int- (%car parts) (if exact? 0 1)) (if exact? 0 (%int+ (%cdr parts) d)))))
                a b)))

;; The two expressions are for fixnums with b positive. The first is for a constant power of two.
(define-syntax define-division
  (syntax-rules ()
    ((_ (name ...) (a b) general part shifting dividing)
     (begin (define-inline (name a b)
              (if (and (%fixnums? a b) (%fx> b 0))
                  (%as-fixnum (if (and (%constant? b) (%= (%and b (%- b 1)) 0)) shifting dividing))
                  (%cold (general a b part 'name))))
            ...))))

;; a, rounded towards zero to a multiple of a power of two.
(define-inline (%truncate-to a b) (%and (%+ a (%and (%>> a 31) (%- b 1))) (%- 0 b)))

(define-division (quotient truncate-quotient) (a b) %truncate-part 0
  (%>> (%truncate-to a b) (%- 29 (%leading-zeros b)))
  (%<< (%/ a b) FIXNUM.shift))

(define-division (remainder truncate-remainder) (a b) %truncate-part 1
  (%- a (%truncate-to a b))
  (%- a (%* (%/ a b) b)))

(define-division (floor-quotient) (a b) %floor-part 0
  (%>> (%and a (%- 0 b)) (%- 29 (%leading-zeros b)))
  (let ((sign (%>> a 31))) (%<< (%xor (%/ (%xor a sign) b) sign) FIXNUM.shift)))

(define-division (modulo floor-remainder) (a b) %floor-part 1
  (%and a (%- b 1))
  (let ((rest (%- a (%* (%/ a b) b)))) (%+ rest (%and (%>> rest 31) b))))

(define (floor/ a b) (let ((q (%floor-part a b 0 'floor/))) (values q (floor-remainder a b))))
(define (truncate/ a b) (let ((q (%truncate-part a b 0 'truncate/))) (values q (truncate-remainder a b))))

(define (%even? x who) (%int-even? (%integer x who)))
(define-inline (even? x) (if (%fixnum? x) (%bits? x 4 0) (%cold (%even? x 'even?))))
(define-inline (odd? x) (if (%fixnum? x) (%bits? x 4 4) (%cold (not (%even? x 'odd?)))))

(define (%gcd a b) (%contagion (%int-gcd (%integer a 'gcd) (%integer b 'gcd)) a b))

(define (%lcm a b)
  (let ((m (%integer a 'lcm)) (n (%integer b 'lcm)))
    (%contagion (if (%eq? m 0) 0 (%int-abs (%int* n (%int-quotient m (%int-gcd m n))))) a b)))

(define-associative (gcd a b) (%gcd a b) (() 0) ((a) (%gcd a 0)))
(define-associative (lcm a b) (%lcm a b) (() 1) ((a) (%lcm a 1)))
