;;; Baker 6: one store of a list that has a pair in each of 500 frames. Compare `longestPause` in the
;;; statistics with `--eviction whole` and with `--eviction incremental`.

(define frames 500)

(define kept '())

(define (gather n items)
  (if (= n 0)
      (begin (set! kept items) 0)
      (+ 1 (gather (- n 1) (cons n items)))))

(measured (gather frames '()))
(display (apply + kept))
(newline)
