;; Baker 5A: an object that is only passed down never reaches the heap, whatever its type.

(define-record-type point (make-point x y) point? (x point-x) (y point-y))

(define (weigh p pair table text)
  (+ (point-x p) (point-y p) (car pair) (vector-ref table 1) (string-length text)))

(define (total n)
  (+ 1 (weigh (make-point n 2) (cons n 4) (make-vector n 5) (make-string n #\a))))

(display (measured (total 3)))
(newline)
