#lang sicp
;;; Coursework: streams, with the names that the book takes for granted.

(define (main)
  (show (take primes 8))
  (show (take (partial-sums (stream-map / (from 1))) 4))
  (show (take (include (from 1) even?) 3))
  (show (list (fermat? 1009 5) (fermat? 1001 20) (dec 1) nil (stream-null? the-empty-stream))))

(define (show x) (display x) (newline))
(define (from n) (cons-stream n (from (inc n))))
(define (take s n) (if (= n 0) nil (cons (stream-car s) (take (stream-cdr s) (dec n)))))

(define (stream-map f . streams)
  (cons-stream (apply f (map stream-car streams)) (apply stream-map f (map stream-cdr streams))))

;; `include` is a keyword of R7RS, but not of the Scheme that this was written for.
(define (include s wanted?)
  (if (wanted? (stream-car s))
      (cons-stream (stream-car s) (include (stream-cdr s) wanted?))
      (include (stream-cdr s) wanted?)))

(define primes
  (let sift ((s (from 2)))
    (cons-stream (stream-car s) (sift (include (stream-cdr s) (lambda (n) (> (remainder n (stream-car s)) 0)))))))

(define (partial-sums s)
  (define sums (cons-stream (stream-car s) (stream-map + sums (stream-cdr s))))
  sums)

(define (fermat? n tries)
  (define (power a k) (if (= k 0) 1 (remainder (* (if (odd? k) a 1) (square (power a (quotient k 2)))) n)))
  (cond ((= tries 0) true)
        ((= (power (inc (random (dec n))) (dec n)) 1) (fermat? n (dec tries)))
        (else false)))

(main)
