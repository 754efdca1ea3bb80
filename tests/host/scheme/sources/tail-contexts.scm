;; Loops through the tail contexts that the library supplies (R7RS 3.5 and 4.2.7). A frame for each turn would need 16K.

(define-syntax try
  (syntax-rules ()
    ((_ again expression)
     (display (let loop ((left 2000))
                (define (again . ignored) (loop (- left 1)))
                (if (= left 0) "." expression))))))

(try again (guard (e ((eq? e 'busy) (again))) (raise 'busy)))
(try again (guard (e ((symbol? e) => again)) (raise 'busy)))
(try again (guard (e (else (again))) (guard (e (#f #f)) (car 0))))
(try again (apply again 1 2 3 '(4 5 6 7 8 9)))
(try again (call/cc again))
(try again (call-with-values (lambda () (values 1 2)) again))
(try again (let-values (((a b) (values 1 2)) ((c) 3)) (again)))
(try again (case 1 ((1) => again)))
