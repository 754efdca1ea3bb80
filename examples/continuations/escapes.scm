;; Leaves a search as soon as it has the answer. The escape is good only until `call/ec` returns.

(define (first-leaf wanted? tree)
  (call/ec (lambda (found)
             (let search ((tree tree))
               (cond ((pair? tree) (search (car tree)) (search (cdr tree)))
                     ((and (number? tree) (wanted? tree)) (found tree))))
             #f)))

(write (map (lambda (wanted?) (first-leaf wanted? '((1 (3 5)) ((7 8) 9) 10))) (list even? negative?)))
(newline)

(define stale (call/ec (lambda (escape) escape)))

(display (guard (problem (#t (error-object-message problem))) (stale 0)))
(newline)
