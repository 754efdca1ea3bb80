;;; Data that is deep, cyclic or shared, in a heap small enough to be collected on the way.
(define (nest n wrap x) (if (= n 0) x (nest (- n 1) wrap (wrap x))))

(define deep (nest 100000 list 'x))
(is (equal? deep (nest 100000 list 'y)) #f)
(is (let ((text (printed write deep))) (list (string-length text) (equal? deep (parsed text)))) (200001 #t))
(set! deep (nest 100000 vector 'x))
(is (equal? deep (parsed (printed write deep))) #t)
(set! deep #f)

;; As a tree, each has 2^200 leaves.
(define (doubled leaf) (nest 200 (lambda (x) (cons x x)) leaf))
(is (list (equal? (doubled 1) (doubled 1)) (equal? (cons (doubled 1) 1) (cons (doubled 1) 2))) (#t #f))
(is (equal? (doubled 1) (parsed (printed write-shared (doubled 1)))) #t)

(define (ring n)
  (let ((items (make-list n 1)))
    (set-cdr! (list-tail items (- n 1)) items)
    items))
(is (equal? (ring 10007) (ring 10009)) #t)
(is (let ((odd (ring 10007))) (list-set! odd 10000 2) (equal? odd (ring 3))) #f)
(is (let ((copy (parsed (printed write (ring 10000))))) (list (eq? copy (list-tail copy 10000)) (eq? copy (cdr copy))))
    (#t #f))

;; Enough new symbols to make their table grow.
(define (numbered n) (do ((i 0 (+ i 1)) (all '() (cons (string->symbol (number->string i)) all))) ((= i n) all)))
(is (list (equal? (numbered 2000) (numbered 2000)) (eq? (string->symbol "ring") 'ring)) (#t #t))
