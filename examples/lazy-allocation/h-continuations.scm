;; Baker 5H: frames move to the heap only when they are captured, and only once.

(define first #f)
(define second #f)
(define (keep-first! k) (set! first k) 0)
(define (keep-second! k) (set! second k) 0)

(define (descend depth)
  (if (= depth 0)
      (+ (call/cc keep-first!) (call/cc keep-second!))
      (+ 1 (descend (- depth 1)))))

(display (measured (descend 100)))
(newline)
