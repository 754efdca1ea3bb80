;;; The examples of SRFI 1 that Guile gets wrong or that the peer tests leave out, and what the SRFIs leave open.

(is (fold-right cons* '() '(a b c) '(1 2 3 4 5)) (a 1 b 2 c 3))
(is (lset-xor eq? '(a b c d e) '(a e i o u)) (d c b i o u))
(is (receive parts (lset-diff+intersection = '(1 2 3) '(1 2) '(2)) parts) ((3) (1 2)))
(is (count < '(3 1 4 1) (circular-list 1 10)) 2)
(is (printed write (circular-list 1 2)) "#0=(1 2 . #0#)")
(is (let ((a (list 1 2 3 4))) (append! a (list 5)) (filter! odd? a) (sort! a >) a) (5 3 1))
(fails (take-right (circular-list 1) 1))
(fails (map! + (list 1 2) '(1)))

;; A second return changes nothing that the first gave.
(is (let ((results '()) (again #f))
      (let ((result (filter (lambda (x) (call/cc (lambda (k) (when (= x 2) (set! again k)) #t))) '(1 2 3))))
        (set! results (cons result results))
        (if (null? (cdr results)) (again #f) results)))
    ((1 3) (1 2 3)))

(is (sort '((1 . a) (0 . b) (1 . c) (0 . d)) (lambda (x y) (< (car x) (car y)))) ((0 . b) (0 . d) (1 . a) (1 . c)))
(is (sort < (vector 3 1 2)) #(1 2 3))
(is (assert (memv 2 '(1 2)) (car '())) (2))
(is (list (format "~a ~s~~~%" "a" "b") (format #f "~A" 1)) ("a \"b\"~\n" "1"))
(is (printed (lambda (x port) (format port "<~s>" x)) #\a) "<#\\a>")
(is (with-output-to-string (lambda () (format #t "~a" 'λ))) "λ")

(define (table-of keys . options) (apply alist->hash-table (map cons keys (iota (length keys))) options))

(is (hash-table->alist (hash-table-copy (table-of '(c a #f b a)))) ((c . 0) (a . 1) (#f . 2) (b . 3)))
(is (hash-table-ref (table-of (list (circular-list 1 2))) (circular-list 1 2 1 2)) 0)
(is (hash-table-ref (table-of (list (expt 2 40) 0.5) eq?) (/ 1. 2)) 1)
(is (hash-table-ref (table-of (list (bytevector 1) (bytevector 1 2))) #u8(1 2)) 1)
(is (printed write (make-hash-table)) "#<hash-table>")
(is (let ((table (table-of (iota 50))))
      (hash-table-walk table (lambda (key value) (hash-table-delete! table key) (hash-table-set! table (- -1 key) 0)))
      (list (hash-table-size table) (every negative? (hash-table-keys table))))
    (50 #t))
(is (let ((table (table-of '(a))))
      (hash-table-update! table 'a (lambda (value) (hash-table-delete! table 'a) 7))
      (hash-table->alist table))
    ((a . 7)))

;; A hash outlasts the moves of its object.
(is (let* ((key (list car (lambda () checks) (make-hash-table))) (before (list (hash key) (hash-by-identity key))))
      (do ((i 0 (+ i 1))) ((= i 100)) (iota 100))
      (equal? before (list (hash key) (hash-by-identity key))))
    #t)
(is (map (lambda (f) (<= 0 (f "abc" 3) 2)) (list hash hash-by-identity string-hash string-ci-hash)) (#t #t #t #t))
