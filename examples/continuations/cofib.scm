;; A ring of threads that each compute a Fibonacci number, and hand over to the next after a fixed
;; count of calls (Clinger, Hartheimer and Ost, section 10.2).

(define threads 10)
(define argument 15)
(define calls-per-switch 32)
(define capture call/cc)

(define (run-ring finish)
  (define resumers (make-vector threads #f))
  (define running 0)
  (define calls-left calls-per-switch)

  (define (hand-over resumer)
    (vector-set! resumers running resumer)
    (set! running (if (= (+ running 1) threads) 0 (+ running 1)))
    (set! calls-left calls-per-switch)
    ((vector-ref resumers running) #f))

  (define (fib n)
    (cond ((= calls-left 0) (capture hand-over) (fib n))
          (else (set! calls-left (- calls-left 1))
                (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))))

  ;; All do the same work, so they end in the order in which they began.
  (define (thread ignored)
    (let ((result (fib argument)))
      (if (= (+ running 1) threads) (finish result) (hand-over #f))))

  (vector-fill! resumers thread)
  (thread #f))

(display (measured (call/cc run-ring)))
(newline)
