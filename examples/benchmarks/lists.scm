;; Lists that are returned: a merge sort. Nearly every pair outlives the frame that makes it.

(define (scrambled count seed)
  (if (= count 0)
      '()
      (cons seed (scrambled (- count 1) (remainder (+ (* seed 421) 17) 10007)))))

(define (merge a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((< (car b) (car a)) (cons (car b) (merge a (cdr b))))
        (else (cons (car a) (merge (cdr a) b)))))

(define (sort-first count items)
  (if (= count 1)
      (list (car items))
      (let ((half (quotient count 2)))
        (merge (sort-first half items) (sort-first (- count half) (list-tail items half))))))

(define (checksum items)
  (do ((rest items (cdr rest)) (sum 0 (remainder (+ (* sum 31) (car rest)) 1000003)))
      ((null? rest) sum)))

(display (measured (checksum (sort-first 2000 (scrambled 2000 1)))))
(newline)
