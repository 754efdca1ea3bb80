;; Same-fringe with Mateu's coroutines: one walks each tree, and stops at every leaf.

(include "trees.scm")

(define pairs 2000)
(define times 2)

;; Gives a hook. Resuming it gives the next leaf, and #f after the last.
(define (leaves-of tree)
  (coroutine
   (lambda (reader)
     (suspend/resume! reader reader)
     (let visit ((node tree))
       (cond ((pair? node) (visit (car node)) (visit (cdr node)))
             (else (suspend/resume! reader node))))
     #f)))

(define (same-fringe? one other)
  (let* ((these (leaves-of one))
         (those (leaves-of other)))
    (let next ()
      (let* ((this (suspend/resume! these #f))
             (that (suspend/resume! those #f)))
        (and (eq? this that) (or (not this) (next)))))))

(compare-trees same-fringe? pairs times)
