;; Baker 5J: `dlet` keeps the frame that a result is in, so only the quotient reaches the heap.

(define-record-type complex (complex re im) complex-number? (re re) (im im))

(define (conjugate z) (complex (re z) (- (im z))))

(define (times a b)
  (complex (- (* (re a) (re b)) (* (im a) (im b)))
           (+ (* (re a) (im b)) (* (im a) (re b)))))

(define (divide a b)
  (dlet ((mirror (conjugate b))
         (norm (times b mirror))
         (scaled (times a mirror)))
    (complex (quotient (re scaled) (re norm)) (quotient (im scaled) (re norm)))))

(define dividend (complex 11 2))
(define divisor (complex 3 -4))

(let ((z (measured (divide dividend divisor))))
  (display (list (re z) (im z)))
  (newline))
