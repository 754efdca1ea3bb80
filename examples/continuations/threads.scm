;; Threads that never ask to be switched. A countdown of calls pre-empts them, so the shortest ends first.

(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))

(define (worker n)
  (lambda ()
    (display (list 'fib n '= (fib n)))
    (newline)))

(run-threads 50 (worker 15) (worker 10) (lambda () (spawn (worker 5))))
