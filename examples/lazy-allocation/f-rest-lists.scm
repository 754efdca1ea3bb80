;; Baker 5D to 5F: a rest list is a true list, and stays on the stack unless the procedure keeps it.

(define (sum . numbers)
  (do ((rest numbers (cdr rest)) (total 0 (+ total (car rest))))
      ((null? rest) total)))

(define kept #f)
(define (keep! . items) (set! kept items))

(define (through procedure) (procedure 4 5 6))

(display (measured (keep! 1 2) (+ (sum 1 2 3) (through sum))))
(newline)
