;; Stores into older objects: a hash table of counters, and a queue of the keys in order of arrival.

(define buckets (make-vector 127 '()))
(define queue (cons 'head '()))
(define last queue)

(define (enqueue! key)
  (let ((link (cons key '())))
    (set-cdr! last link)
    (set! last link)))

(define (count! key)
  (let* ((index (remainder key 127))
         (entry (assv key (vector-ref buckets index))))
    (cond (entry (set-cdr! entry (+ (cdr entry) 1)))
          (else (vector-set! buckets index (cons (cons key 1) (vector-ref buckets index)))
                (enqueue! key)))))

(define (run turns)
  (do ((turn 0 (+ turn 1)) (seed 1 (remainder (+ (* seed 421) 17) 10007)))
      ((= turn turns) (length (cdr queue)))
    (count! (remainder seed 1500))))

(display (measured (run 8000)))
(newline)
