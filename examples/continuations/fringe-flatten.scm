;; Same-fringe with no coroutine: it lists the leaves of both trees, and compares the lists.

(include "trees.scm")

(define pairs 2000)
(define times 2)

(define (leaves-onto node later)
  (if (pair? node)
      (leaves-onto (car node) (leaves-onto (cdr node) later))
      (cons node later)))

(define (same-fringe? one other)
  (let next ((these (leaves-onto one '())) (those (leaves-onto other '())))
    (if (and (pair? these) (pair? those))
        (and (eq? (car these) (car those)) (next (cdr these) (cdr those)))
        (eq? these those))))

(compare-trees same-fringe? pairs times)
