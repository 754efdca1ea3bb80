;;; What "Structure and Interpretation of Computer Programs" takes for granted, and R7RS lacks.

(define true #t)
(define false #f)
(define nil '())
(define inc 1+)
(define dec 1-)

(define-syntax cons-stream
  (syntax-rules ()
    ((_ first rest) (cons first (delay rest)))))

(define the-empty-stream '())
(define-inline (stream-null? stream) (null? stream))

(define (stream-car stream)
  (check 'stream-car (pair? stream) "a stream that is not empty")
  (%car stream))

(define (stream-cdr stream)
  (check 'stream-cdr (pair? stream) "a stream that is not empty")
  (force (%cdr stream)))

;; In microseconds.
(define (runtime) (quotient (current-jiffy) (quotient (jiffies-per-second) 1000000)))

;;; Every run draws the same numbers, so that it takes the same cycles.

(define %random-count (%static-bytes 4))

;; A fixnum of 28 bits: a count in steps of the golden ratio, through the finalizer of MurmurHash3.
(define (%random-bits)
  (let* ((count (%+ (%raw-field %random-count TAGS.other WORD-BYTES) #x9e3779b9))
         (x (%* (%xor count (%u>> count 16)) #x85ebca6b))
         (x (%* (%xor x (%u>> x 13)) #xc2b2ae35)))
    (%set-raw-field! %random-count TAGS.other WORD-BYTES count)
    (%as-fixnum (%<< (%u>> (%xor x (%u>> x 16)) 4) FIXNUM.shift))))

;; A draw from the last, partial multiple of the limit would favour small results, so it is thrown away.
(define (%random-integer limit)
  (let draw ((n (%random-bits)) (range #x10000000))
    (cond ((< range limit) (draw (+ (* n #x10000000) (%random-bits)) (* range #x10000000)))
          ((< n (- range (remainder range limit))) (remainder n limit))
          (else (%random-integer limit)))))

(define (random limit)
  (cond ((not (and (real? limit) (positive? limit) (or (exact-integer? limit) (inexact? limit))))
         (%wrong-type 'random "a positive integer or flonum" limit))
        ((exact? limit) (%random-integer limit))
        (else (* limit (/ (inexact (%random-integer (expt 2 53))) (expt 2 53))))))
