;; Same-fringe with coroutines that are made from call/cc.

(include "trees.scm")

(define pairs 2000)
(define times 2)

;; Gives a procedure. Calling it gives the next leaf, and #f after the last.
(define (leaves-of tree)
  (define (visit node)
    (cond ((pair? node) (visit (car node)) (visit (cdr node)))
          (else (switch node))))
  (define (waiting ignored)
    (visit tree)
    (switch #f))
  (define (switch value)
    (call/cc (lambda (here)
               (let ((there waiting))
                 (set! waiting here)
                 (there value)))))
  switch)

(define (same-fringe? one other)
  (let* ((these (leaves-of one))
         (those (leaves-of other)))
    (let next ()
      (let* ((this (these #f))
             (that (those #f)))
        (and (eq? this that) (or (not this) (next)))))))

(compare-trees same-fringe? pairs times)
