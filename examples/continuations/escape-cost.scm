;; Times ways to leave a procedure, at the end of a new recursion of 5 frames and of 105. Each figure is
;; the mean jiffies that the way adds to the whole recursion, so it includes any slower returns.

(define turns 50)

(define (descend depth thunk) (if (= depth 0) (thunk) (+ 1 (descend (- depth 1) thunk))))

(define (jiffies depth thunk)
  (descend depth thunk)
  (let ((start (current-jiffy)))
    (do ((i 0 (+ i 1))) ((= i turns)) (descend depth thunk))
    (- (current-jiffy) start)))

(define (report name thunk)
  (define (cost depth) (quotient (- (jiffies depth thunk) (jiffies depth (lambda () 0))) turns))
  (display (list name (cost 5) (cost 105)))
  (newline))

(report 'return (lambda () (call/ec (lambda (k) 0))))
(report 'escape (lambda () (call/ec (lambda (k) (+ 1 (k 0))))))
(report 'throw (lambda () (call/cc (lambda (k) (+ 1 (k 0))))))
(report 'guard (lambda () (guard (e ((symbol? e) 0)) 0)))
(report 'raise (lambda () (guard (e ((symbol? e) 0)) (raise 'oops))))
