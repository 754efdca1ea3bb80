;; Closures that are only passed down: counts the ways to place eight queens, by higher-order search.

(define (sum-over from to term)
  (if (= from to)
      0
      (+ (term from) (sum-over (+ from 1) to term))))

;; `attacked?` tells whether the queens so far reach a square.
(define (placements size row attacked?)
  (if (= row size)
      1
      (+ 0 (sum-over 0 size
                     (lambda (column)
                       (if (attacked? row column)
                           0
                           (+ 0 (placements size (+ row 1)
                                            (lambda (r c)
                                              (or (= c column)
                                                  (= (- r row) (abs (- c column)))
                                                  (attacked? r c)))))))))))

(display (measured (placements 8 0 (lambda (r c) #f))))
(newline)
