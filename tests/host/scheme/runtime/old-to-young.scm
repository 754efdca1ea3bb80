;;; Every way in which an old place can come to point at a young object. Writes the names of those that lost it.

(define garbage #f)
(define (litter) (do ((i 0 (+ i 1))) ((= i 40)) (set! garbage (make-vector 20 i))))
(define (fresh n) (list n (number->string n)))

;; `store!` is called twice in one nursery, and the place must then outlast several.
(define (try name store! fetch)
  (litter)
  (store! (fresh 1))
  (store! (fresh 2))
  (litter)
  (unless (equal? (fetch) (fresh 2)) (write name)))

(define-record-type cell (make-cell x) cell? (x cell-x set-cell-x!))

(let ((pair (cons 0 0)))
  (try 'car (lambda (x) (set-car! pair x)) (lambda () (car pair)))
  (try 'cdr (lambda (x) (set-cdr! pair x)) (lambda () (cdr pair)))
  ;; As a word, this fixnum lies above the nursery's start.
  (try 'over-a-fixnum (lambda (x) (set-car! pair 500000000) (set-car! pair x)) (lambda () (car pair))))
(let ((cell (make-cell 0))) (try 'record (lambda (x) (set-cell-x! cell x)) (lambda () (cell-x cell))))
(let ((variable 0)) (try 'variable (lambda (x) (set! variable x)) (lambda () variable)))
(let ((v (make-vector 9000 0)))
  (try 'far-element (lambda (x) (vector-set! v 8999 x)) (lambda () (vector-ref v 8999)))
  ;; These are more stores than the remembered set can hold.
  (try 'overflow
       (lambda (x) (do ((i 0 (+ i 1))) ((= i 17000)) (vector-set! v 0 x) (vector-set! v 0 #f)) (vector-set! v 1 x))
       (lambda () (vector-ref v 1))))

;; Only the first global variables are scanned, and each use of this macro makes ten more.
(define-syntax define-ten
  (syntax-rules ()
    ((_) (define-ten 1 2 3 4 5 6 7 8 9 10))
    ((_ n) (begin (define global #f) (set! global garbage)))
    ((_ n more ...) (begin (define-ten n) (define-ten more ...)))))
(define-ten) (define-ten) (define-ten) (define-ten) (define-ten) (define-ten) (define-ten)
(define late #f)
(try 'global (lambda (x) (set! late x)) (lambda () late))

(let ((port (open-output-string)))
  (do ((i 0 (+ i 1))) ((= i 20)) (litter) (write-string "0123456789" port))
  (unless (equal? (get-output-string port) (apply string-append (make-list 20 "0123456789"))) (write 'port)))

(let ((promise (delay (fresh 2)))) (try 'promise (lambda (x) (force promise)) (lambda () (force promise))))

(let ((symbol (begin (string->symbol "first") (litter) (string->symbol "second one"))))
  (litter)
  (unless (eq? symbol (string->symbol "second one")) (write 'symbol)))

(write 'done)
