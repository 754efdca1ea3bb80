;; Three ways to get memory back. Each takes the count of words, and gives a reclaimer.

(define (ignore-change old new) #f)

;; For the two that never move a record: memory is cut into cells that can hold any.
(define cell-size 4)

(define (all-cells words)
  (do ((cell (* cell-size (- (quotient words cell-size) 1)) (- cell cell-size))
       (cells '() (cons cell cells)))
      ((< cell 0) cells)))

(define-syntax take!
  (syntax-rules ()
    ((_ cells) (and (pair? cells) (let ((cell (car cells))) (set! cells (cdr cells)) cell)))))

(define (words-outside free words) (* cell-size (- (quotient words cell-size) (length free))))

;; A record is freed as soon as nothing points at it, which never happens to a cycle.
(define (reference-counts words)
  (define free (all-cells words))
  (define counts (make-vector words 0))
  (define (add! record change)
    (unless (= record none)
      (vector-set! counts record (+ (vector-ref counts record) change))
      (when (= (vector-ref counts record) 0)
        (for-each-pointer (lambda (address) (add! (vector-ref memory address) -1)) record)
        (set! free (cons record free)))))
  (make-reclaimer (lambda (size) (take! free))
                  (lambda (old new) (add! new 1) (add! old -1))
                  (lambda () #f)
                  (lambda () (words-outside free words))))

;; White has not been reached, gray has been reached, and black has had its pointers followed too.
(define (tri-colour-marking words)
  (define free (all-cells words))
  (define (collect!)
    (define colours (make-vector words 'white))
    (define gray '())
    (define (white? record) (eq? (vector-ref colours record) 'white))
    (define (shade! record)
      (when (and (not (= record none)) (white? record))
        (vector-set! colours record 'gray)
        (set! gray (cons record gray))))
    (vector-for-each shade! registers)
    (do ((record (take! gray) (take! gray))) ((not record))
      (for-each-pointer (lambda (address) (shade! (vector-ref memory address))) record)
      (vector-set! colours record 'black))
    (set! free '())
    (for-each (lambda (cell) (when (white? cell) (set! free (cons cell free)))) (all-cells words)))
  (make-reclaimer (lambda (size) (take! free)) ignore-change collect! (lambda () (words-outside free words))))

;; The tag of a record that has been copied. The word after it has the new address.
(define moved 99)

;; The records between the scan and `next` are the gray ones.
(define (two-space-copying words)
  (define other-space (make-vector words 0))
  (define next 0)
  (define (claim! size)
    (and (<= (+ next size) words)
         (begin (set! next (+ next size)) (- next size))))
  (define (forward! vector index)
    (let ((old (vector-ref vector index)))
      (unless (= old none)
        (unless (= (vector-ref other-space old) moved)
          (let* ((size (tag-size (vector-ref other-space old)))
                 (new (claim! size)))
            (vector-copy! memory new other-space old (+ old size))
            (vector-set! other-space old moved)
            (vector-set! other-space (+ old 1) new)))
        (vector-set! vector index (vector-ref other-space (+ old 1))))))
  (define (collect!)
    (let ((from-space memory))
      (set! memory other-space)
      (set! other-space from-space))
    (set! next 0)
    (do ((n 0 (+ n 1))) ((= n (vector-length registers)))
      (forward! registers n))
    (do ((scan 0 (+ scan (tag-size (tag-of scan))))) ((= scan next))
      (for-each-pointer (lambda (address) (forward! memory address)) scan)))
  (make-reclaimer claim! ignore-change collect! (lambda () next)))
