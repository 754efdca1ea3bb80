;; Two trees with the same leaves in the same order, and different shapes, for the same-fringe programs.

;; The leaves are `first` and the numbers after it. Each left branch takes one in `parts` of the pairs.
(define (grow pairs first parts)
  (if (= pairs 0)
      first
      (let ((left (quotient (- pairs 1) parts)))
        (cons (grow left first parts) (grow (- pairs 1 left) (+ first left 1) parts)))))

(define (compare-trees same-fringe? pairs times)
  (let ((one (grow pairs 0 2))
        (other (grow pairs 0 3)))
    (display (list (measured (do ((turn 0 (+ turn 1)) (same #t (and (same-fringe? one other) same)))
                                 ((= turn times) same)))
                   (same-fringe? (grow 5 0 2) (grow 6 0 3))
                   (same-fringe? (grow 5 0 2) (grow 5 1 3))))
    (newline)))
