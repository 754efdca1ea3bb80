;; Baker 5G: each turn makes an object and passes it on. By default the tail call evicts it. With
;; --tail-calls keep the frames pile up until an overflow drops them, with all that is dead in them.

(define (count-up turns state)
  (if (= turns 0)
      (car state)
      (count-up (- turns 1) (cons (+ (car state) 1) '()))))

(display (measured (count-up 10000 '(0))))
(newline)
