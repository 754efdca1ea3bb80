;; Counts the coprime pairs up to 60, with the unit of gcd.mjs if the machine has it.
(cond-expand
  ((library (flophouse machine)) (define common-factor binary-gcd))
  (else (define common-factor gcd)))

(define (coprime-pairs limit)
  (do ((a 1 (+ a 1))
       (total 0 (do ((b 1 (+ b 1))
                     (total total (if (= (common-factor a b) 1) (+ total 1) total)))
                    ((> b limit) total))))
      ((> a limit) total)))

(display (coprime-pairs 60))
(newline)
