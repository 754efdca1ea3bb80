;; Three ways to map that differ only when a call returns twice (Clinger, Hartheimer and Ost,
;; section 8). The first two print (0 1 4 9 100), and the one that reuses its pairs (16 9 100).

(define (map-by-recursion f items)
  (if (null? items)
      '()
      (let ((first (f (car items))))
        (cons first (map-by-recursion f (cdr items))))))

(define (map-backwards f items)
  (let next ((items items) (results '()))
    (if (null? items)
        results
        (next (cdr items) (cons (f (car items)) results)))))

(define (reverse! items)
  (let turn ((rest items) (turned '()))
    (if (null? rest)
        turned
        (let ((after (cdr rest)))
          (set-cdr! rest turned)
          (turn after rest)))))

(define (map-then-reverse f items) (reverse (map-backwards f items)))
(define (map-then-reverse! f items) (reverse! (map-backwards f items)))

;; Squares five numbers, and then makes the last call return again, with 100.
(define (returning-twice map2)
  (let* ((latest #f)
         (returns 0)
         (squares (map2 (lambda (n) (call/cc (lambda (k) (set! latest k) (* n n))))
                        '(0 1 2 3 4))))
    (set! returns (+ returns 1))
    (if (= returns 1) (latest 100) squares)))

(for-each (lambda (map2) (display (returning-twice map2)) (newline))
          (list map-by-recursion map-then-reverse map-then-reverse!))
