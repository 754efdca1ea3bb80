;; Baker 5I: a result that is dropped, or only tested, is never evicted. A tail call inherits what its
;; caller was asked for.

(define (entry key) (list key (* key key)))
(define (look-up key) (and (< key 10) (entry key)))

(display (measured (look-up 1)
                   (if (look-up 2) 'found 'missing)))
(newline)
