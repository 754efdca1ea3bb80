;;; Rounding to an integer (R7RS 6.2.6). The mode is the name of the procedure.

(define-inline (%rounds-away? mode minus?) (%eq? mode (if minus? 'floor 'ceiling)))

;; Adds to the bits of the fraction what will carry out of them if x should round away from zero, then clears them.
(define (%round-flonum x mode)
  (define (add-and-clear high low mask1 mask0 add1 add0)
    (let ((sum (%+ low add0)))
      (%flonum (%and (%- (%+ high add1) (%borrow sum low)) (%xor mask1 -1)) (%and sum (%xor mask0 -1)))))
  (let* ((away? (%rounds-away? mode (%minus? x))) (high (%high x)) (low (%low x)) (e (%- (%biased high) 1023)))
    (cond ((or (%>= e 52) (%flonum-zero? x)) (%evict x))
          ((%< e 0)
           (let ((one? (or away? (and (%eq? mode 'round) (%= e -1) (not (%= (%or (%<< high 12) low) 0))))))
             (%with-sign (if one? 1.0 0.0) (%< high 0))))
          (else
           (let ((mask1 (%u>> #xfffff e)) (mask0 (if (%< e 20) (%word -1) (%u>> -1 (%- e 20)))))
             (cond (away? (add-and-clear high low mask1 mask0 mask1 mask0))
                   ((%eq? mode 'round)
                    (let* ((odd (%and (if (%<= e 20) (%u>> high (%- 20 e)) (%u>> low (%- 52 e))) 1))
                           (half (%+ (%right mask1 mask0 (%word 1)) odd)))
                      (add-and-clear high low mask1 mask0 (%- (%u>> mask1 1) (%borrow half odd)) half)))
                   (else (add-and-clear high low mask1 mask0 (%word 0) (%word 0)))))))))

(define (%round-ratio x mode)
  (let* ((parts (%int/ (%numerator x) (%denominator x)))
         (whole (%car parts))
         (minus? (%int-negative? (%cdr parts))))
    (if (if (%eq? mode 'round)
            (%fx> (%int-order (%int-abs (%int* (%cdr parts) 2)) (%denominator x)) (if (%int-even? whole) 0 -1))
            (%rounds-away? mode minus?))
        (%int+ whole (if minus? -1 1))
        whole)))

(define (%round x mode)
  (%declare new-result)
  (%tower (flonum (%flonum? x) (%round-flonum x mode))
          (ratio (%ratio? x) (%round-ratio x mode))
          (else (%evict (%number x mode)))))

(define-inline (floor x) (if (%fixnum? x) x (%round x 'floor)))
(define-inline (ceiling x) (if (%fixnum? x) x (%round x 'ceiling)))
(define-inline (truncate x) (if (%fixnum? x) x (%round x 'truncate)))
(define-inline (round x) (if (%fixnum? x) x (%round x 'round)))
