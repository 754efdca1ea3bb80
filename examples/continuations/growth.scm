;; Times the operations of Clinger, Hartheimer and Ost's Figure 2 at three depths. Each line has
;; the depth, and then the jiffies of a first capture, a recapture, a throw, and the returns after that
;; throw beyond what ordinary returns take.

(define start 0)
(define (start!) (set! start (current-jiffy)))
(define (elapsed) (- (current-jiffy) start))

(define (descend depth thunk)
  (if (= depth 0)
      (begin (thunk) (start!) 0)
      (+ 1 (descend (- depth 1) thunk))))

(define (time-returns depth thunk)
  (descend depth thunk)
  (elapsed))

(define (time-capture)
  (start!)
  (call/cc (lambda (k) (elapsed))))

(define (time-throw)
  (call/cc (lambda (k) (start!) (k #f)))
  (elapsed))

(define capture 0)
(define recapture 0)
(define throw 0)

(define (trial depth)
  (let* ((ordinary (time-returns depth (lambda () #f)))
         (after-throw (time-returns depth
                                    (lambda ()
                                      (set! capture (time-capture))
                                      (set! recapture (time-capture))
                                      (set! throw (time-throw))))))
    (list depth capture recapture throw (- after-throw ordinary))))

;; The first trial warms the caches.
(trial 40)
(for-each (lambda (times) (display times) (newline))
          (let* ((shallow (trial 40)) (middle (trial 160)) (deep (trial 640)))
            (list shallow middle deep)))
