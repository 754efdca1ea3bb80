;; A register machine with continuation records in a memory of its own, and three ways to reclaim them.

(include "lecture/memory.scm" "lecture/reclaimers.scm" "lecture/interpreter.scm")

(define (show . items)
  (display items)
  (newline))

;; One collection of 13 words. Tag 1 has an integer, tag 2 a pointer, and tag 3 one of each.
(start! 13 2 '#(#f (1 . 0) (0 . 1) (1 . 1)) two-space-copying)
(vector-copy! memory 0 '#(1 75 2 0 3 2 10 3 2 2 3 1 4))
(vector-copy! registers 0 '#(7 0))
(collect!)
(show 'to-space (vector->list memory 0 (words-in-use)) 'registers (vector->list registers))

;; Each adds up the numbers to 10, and allocates several times the machine's 120 words.
(define by-self-application
  '(((proc f (f f)) (proc f (proc n (if n (+ n ((f f) (- n 1))) 0)))) 10))

(define by-a-cycle
  '((rec sum n (if n (+ n (sum (- n 1))) 0)) 10))

(for-each (lambda (name make-reclaimer)
            (show name
                  (interpret by-self-application 120 make-reclaimer)
                  (interpret by-a-cycle 120 make-reclaimer)))
          '(counting marking copying)
          (list reference-counts tri-colour-marking two-space-copying))
