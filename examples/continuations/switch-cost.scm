;; Times a coroutine switch and a parameter's read. Each line has the bindings that both coroutines
;; share, those that only one has, and then the mean jiffies of a switch and of a read, with their loops.

(define turns 200)
(define level (make-parameter 0))

(define (binding count thunk)
  (if (= count 0) (thunk) (parameterize ((level count)) (binding (- count 1) thunk))))

(define-syntax mean-jiffies
  (syntax-rules ()
    ((_ count expression)
     (let ((start (current-jiffy)))
       (do ((i 0 (+ i 1))) ((= i turns)) expression)
       (quotient (- (current-jiffy) start) (* count turns))))))

(define (trial shared own)
  (binding shared
           (lambda ()
             (let ((hook (coroutine (lambda (hook)
                                      (binding own (lambda () (do () (#f) (suspend/resume! hook hook))))))))
               (list shared own (mean-jiffies 2 (suspend/resume! hook #f)) (mean-jiffies 1 (level)))))))

;; The first trial warms the caches.
(trial 1 1)
(for-each (lambda (shared own) (display (trial shared own)) (newline)) '(0 20 0 0) '(0 0 1 10))
