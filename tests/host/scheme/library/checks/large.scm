;;; Data that is deep, cyclic or shared. The test defines `size`, an even number.
(define (nest n wrap x) (if (= n 0) x (nest (- n 1) wrap (wrap x))))

(define (deep leaf) (nest (/ size 2) (lambda (x) (list (vector x))) leaf))
(is (let* ((x (deep 'x)) (text (printed write x)))
      (list (/ (- (string-length text) 1) size) (equal? x (parsed text)) (equal? x (deep 'y))))
    (5/2 #t #f))

;; As a tree, each has 2^200 leaves.
(define (doubled leaf) (nest 200 (lambda (x) (cons x x)) leaf))
(is (list (equal? (doubled 1) (doubled 1)) (equal? (cons (doubled 1) 1) (cons (doubled 1) 2))) (#t #f))
(is (equal? (doubled 1) (parsed (printed write-shared (doubled 1)))) #t)

(define (ring n)
  (let ((items (make-list n 1)))
    (set-cdr! (list-tail items (- n 1)) items)
    items))
(is (equal? (ring size) (ring (+ size 1))) #t)
(is (let ((odd (ring size))) (list-set! odd (- size 1) 2) (equal? odd (ring 3))) #f)
(is (let ((copy (parsed (printed write (ring size))))) (list (eq? copy (list-tail copy size)) (eq? copy (cdr copy))))
    (#t #f))

;; Enough new symbols to make their table grow.
(define (numbered n) (do ((i 0 (+ i 1)) (all '() (cons (string->symbol (number->string i)) all))) ((= i n) all)))
(is (list (equal? (numbered 1000) (numbered 1000)) (eq? (string->symbol "ring") 'ring)) (#t #t))
