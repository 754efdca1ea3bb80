;;; Keys that start on the stack, and that evictions and collections then move. Writes how many answers were wrong,
;;; and the instructions for each lookup in a small table and in one 16 times as large.

(define-record-type node (make-node n) node? (n node-n))

(define wrong 0)
(define (expect right?) (unless right? (set! wrong (+ wrong 1))))

(define garbage #f)
(define (litter n) (do ((i 0 (+ i 1))) ((= i n)) (set! garbage (make-vector 100 i))))

;; Each key is looked for before it has moved, and is still held by its old address after.
(define (fill! table wrap n then)
  (let add ((i 0) (keys '()))
    (if (= i n)
        (then keys)
        (let ((key (case (modulo i 6)
                     ((0) (cons 0 0))
                     ((1) (vector 0))
                     ((2) (make-node 0))
                     ((3) (lambda () i))
                     ((4) (make-string 1 #\a))
                     (else (gensym)))))
          (when (odd? (quotient i 6)) (expect (not (hash-table-exists? table (wrap key i)))))
          (hash-table-set! table (wrap key i) i)
          (litter 1)
          (let ((result (add (+ i 1) (cons key keys))))
            (expect (eqv? (hash-table-ref/default table (wrap key i) #f) (and (odd? i) i)))
            result)))))

(define (trial same? wrap n)
  (define table (make-hash-table same?))
  (define (for-each-key f keys) (fold (lambda (key i) (f (wrap key i) i) (- i 1)) (- n 1) keys))
  (define (time-lookup key i)
    (let ((start (current-jiffy)))
      (expect (eqv? (hash-table-ref/default table key #f) i))
      (- (current-jiffy) start)))
  (fill! table wrap n
         (lambda (keys)
           (litter 400)
           (let ((total 0))
             ;; A collection can fall within one lookup, and leave the next to link the table afresh.
             (for-each-key (lambda (key i)
                             (set! total (+ total (min (time-lookup key i) (time-lookup key i) (time-lookup key i)))))
                           keys)
             (for-each-key (lambda (key i) (litter 1) (when (even? i) (hash-table-delete! table key))) keys)
             (expect (= (hash-table-size table) (/ n 2)))
             (quotient total n)))))

(define costs
  (append-map (lambda (same? wrap) (list (trial same? wrap 24) (trial same? wrap 384)))
              (list eq? equal?)
              (list (lambda (key i) key)
                    (lambda (key i) (if (or (node? key) (procedure? key)) (list 'in key) (cons i key))))))

(write (cons wrong costs))
