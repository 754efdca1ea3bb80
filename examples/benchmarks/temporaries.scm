;; Short-lived objects: an interpreter whose environments are lists that it only passes down.

(define (look-up name environment)
  (if (eq? name (caar environment))
      (cdar environment)
      (look-up name (cdr environment))))

(define (evaluate form environment)
  (cond ((number? form) form)
        ((symbol? form) (look-up form environment))
        (else
         (case (car form)
           ((+) (+ (evaluate (cadr form) environment) (evaluate (caddr form) environment)))
           ((*) (* (evaluate (cadr form) environment) (evaluate (caddr form) environment)))
           ((sum) (do ((i 0 (+ i 1))
                       (total 0 (+ total (evaluate (cadddr form) (cons (cons (cadr form) i) environment)))))
                      ((= i (caddr form)) total)))))))

(display (measured (evaluate '(sum i 20 (sum j 20 (sum k 20 (+ (* i j) k)))) '())))
(newline)
