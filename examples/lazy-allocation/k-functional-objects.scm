;; Baker 5K: a number has no identity, so its eviction leaves the original usable and no access to it is
;; ever forwarded. It is still copied only once, however often it is shared.

(define table (make-vector 20 0))

(define (fill-with-half x)
  (dlet ((half (* x 0.5)))
    (vector-fill! table half)
    (< half x)))

(display (measured (fill-with-half 3.0)))
(display (vector-ref table 19))
(newline)
