;; `letrec` evaluates every initialiser and then assigns all its variables, each time that the last one returns.

(define (show x) (write x) (newline))

(define resume #f)
(define turns 0)

(letrec ((left (call/cc (lambda (k) 10)))
         (count 0)
         (both (lambda () (list left count)))
         (right (call/cc (lambda (k) (set! resume k) 20))))
  (set! turns (+ turns 1))
  (if (= turns 1)
      (begin (set! left 99) (set! count 5) (resume 21))
      (show (list (both) right))))

;; The variable is the same one after a second return, so a procedure made after the first sees the new value.
(let ((peek #f) (again #f))
  (letrec ((x (call/cc (lambda (k) (set! again k) 'first))))
    (if peek
        (show (list x (peek)))
        (begin (set! peek (lambda () x)) (again 'second)))))
