;;; Vectors (R7RS 6.8).

(define-inline (vector? x) (%bits? x TAG-MASK TAGS.vector))

(define-inline (%vector-length v) (%as-fixnum (%payload v TAGS.vector)))
(define-inline (%vector-ref v i) (%field v TAGS.vector WORD-BYTES i))
(define-inline (%vector-set! v i x) (%set-field! v TAGS.vector WORD-BYTES x i))

;; For a vector that is being made, and a value that it may point at.
(define-inline (%vector-init-all! v length x)
  (let fill ((i length))
    (when (%fx> i 0)
      (%store! v (%- i TAGS.vector) x)
      (fill (%fx- i 1)))))

(define-inline (vector-length v)
  (check 'vector-length (vector? v) "a vector")
  (%vector-length v))

(define-inline (%vector-index? v i)
  (and (vector? v) (%fixnum? i) (%fxu< i (%vector-length v))))

(define-failure (%bad-vector-index v i who)
  (check who (vector? v) "a vector")
  (%bad-index v i who))

(define-inline (vector-ref v i)
  (if (%vector-index? v i) (%vector-ref v i) (%bad-vector-index v i 'vector-ref)))

(define-inline (vector-set! v i x)
  (if (%vector-index? v i) (%vector-set! v i x) (%bad-vector-index v i 'vector-set!)))

(define (%make-vector length fill who)
  (%declare new-result)
  (%check-length length WORD-BYTES who)
  (let* ((fill (%evict fill))
         (v (%allocate TAGS.vector TYPES.vector length)))
    (%vector-init-all! v length fill)
    v))

;; A vector of up to 15 elements starts in the frame, and so does any of constant length that fits.
(define-syntax %make-lazy-vector
  (syntax-rules ()
    ((_ length fill room)
     (%lazily (v TAGS.vector TYPES.vector length room)
              (%vector-init-all! v length fill)
              (%make-vector length fill 'make-vector)))))

(define make-vector
  (case-lambda
    ((length) (%declare inline) (make-vector length 0))
    ((length fill)
     (%declare inline)
     (check 'make-vector (%fixnum? length) "a length")
     (if (and (%constant? length) (%fx>= length 0))
         (%make-lazy-vector length fill length)
         (%make-lazy-vector length fill 60)))))

(define (vector . items)
  (%declare operator %vector)
  (list->vector items))

(define (list->vector items)
  (let ((v (%make-vector (or (%length items) (%not-a-list items 'list->vector)) 0 'list->vector)))
    (let fill ((rest items) (i 0))
      (cond ((null? rest) v)
            (else (%vector-set! v i (%car rest))
                  (fill (%cdr rest) (%fx+ i 1)))))))

(define-ranged (vector->list v) (v vector? "a vector" %vector-length) (start end)
  (let collect ((i end) (result '()))
    (if (%fx= i start)
        result
        (collect (%fx- i 1) (%heap-cons (%vector-ref v (%fx- i 1)) result)))))

(define-ranged (vector-fill! v x) (v vector? "a vector" %vector-length) (start end)
  (do ((i start (%fx+ i 1))) ((%fx= i end))
    (%vector-set! v i x)))

;; The ranges may overlap.
(define (%vector-move! to at from start end)
  (let ((shift (%fx- at start)))
    (if (%fx<= shift 0)
        (do ((i start (%fx+ i 1))) ((%fx= i end))
          (%vector-set! to (%fx+ i shift) (%vector-ref from i)))
        (do ((i (%fx- end 1) (%fx- i 1))) ((%fx< i start))
          (%vector-set! to (%fx+ i shift) (%vector-ref from i))))))

(define-ranged (vector-copy v) (v vector? "a vector" %vector-length) (start end)
  (let ((copy (%make-vector (%fx- end start) 0 'vector-copy)))
    (%vector-move! copy 0 v start end)
    copy))

(define-ranged (vector-copy! to at from) (from vector? "a vector" %vector-length) (start end)
  (check 'vector-copy! (vector? to) "a vector")
  (unless (and (%count? at) (%fx<= at (%fx- (%vector-length to) (%fx- end start))))
    (%bad-index to at 'vector-copy!))
  (%vector-move! to at from start end))

(define (%vector-lengths vectors combine initial who)
  (let fold ((rest vectors) (result initial))
    (cond ((null? rest) result)
          (else (let ((v (%car rest)))
                  (check who (vector? v) "a vector")
                  (fold (%cdr rest) (combine result (%vector-length v))))))))

(define (vector-append . vectors)
  (let ((result (%make-vector (%vector-lengths vectors + 0 'vector-append) 0 'vector-append)))
    (let fill ((rest vectors) (at 0))
      (cond ((null? rest) result)
            (else (let ((length (%vector-length (%car rest))))
                    (%vector-move! result at (%car rest) 0 length)
                    (fill (%cdr rest) (%fx+ at length))))))))

;; Folds `note` over the results of f, from the left, until the shortest vector ends.
(define-inline (%fold-vectors f first others note who)
  (let* ((vectors (cons first others))
         (length (%vector-lengths vectors (lambda (a b) (if (%fx< a b) a b)) FIXNUM.max who)))
    (let visit ((i 0) (results '()))
      (if (%fx= i length)
          results
          (visit (%fx+ i 1)
                 (note (if (null? others)
                           (f (%vector-ref first i))
                           (%apply f (map (lambda (v) (%vector-ref v i)) vectors)))
                       results))))))

;; A vector of what `element` gives for each index. One that a continuation has returned must not change.
(define-inline (%tabulate-vector length element)
  (%if-returns-twice (let collect ((i 0) (results '()))
                       (if (%fx= i length)
                           (list->vector (reverse results))
                           (collect (%fx+ i 1) (%heap-cons (element i) results))))
                     (do ((v (%make-vector length 0 'vector-map)) (i 0 (%fx+ i 1))) ((%fx= i length) v)
                       (%vector-set! v i (element i)))))

(define vector-map
  (case-lambda
    ((f v)
     (check 'vector-map (vector? v) "a vector")
     (%tabulate-vector (%vector-length v) (lambda (i) (f (%vector-ref v i)))))
    ((f a b)
     (check 'vector-map (vector? a) "a vector")
     (check 'vector-map (vector? b) "a vector")
     (%tabulate-vector (%vector-length (if (%fx< (%vector-length a) (%vector-length b)) a b))
                       (lambda (i) (f (%vector-ref a i) (%vector-ref b i)))))
    ((f first . others) (list->vector (reverse (%fold-vectors f first others %heap-cons 'vector-map))))))

(define vector-for-each
  (case-lambda
    ((f v)
     (check 'vector-for-each (vector? v) "a vector")
     (do ((length (%vector-length v)) (i 0 (%fx+ i 1))) ((%fx= i length))
       (f (%vector-ref v i))))
    ((f first . others)
     (%fold-vectors f first others (lambda (result results) results) 'vector-for-each)
     (if #f #f))))
