;; With a stack cache of 256 bytes this takes every trap, in few enough cycles for Icarus. Its status is 10 + 3 + 78 + 9.
(define kept #f)
(define (keep! x) (set! kept x))

;; The store evicts the pair, and its old address is then forwarded.
(define (stale n)
  (let ((pair (cons n 2)))
    (keep! pair)
    (set-car! pair (* n 10))
    (car kept)))

;; The result lies in the frame that is popped.
(define (count-down n)
  (if (= n 0) '() (cons n (count-down (- n 1)))))

;; Overflows and underflows.
(define (sum-to n)
  (if (= n 0) 0 (+ n (sum-to (- n 1)))))

;; Captures a continuation and throws to it.
(define (escape n)
  (+ 1 (call-with-current-continuation (lambda (k) (keep! k) (* 2 (kept n))))))

(emergency-exit (+ (stale 1) (length (count-down 3)) (- (sum-to 40) 742) (escape 8)))
