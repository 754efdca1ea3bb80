;; Takes every trap in a small stack cache, with shared, functional and raw objects, dead slots and each expectation.
(define kept #f)
(define (keep! x) (set! kept x) x)
(define (id x) (if (eq? x 'never) (id (id x)) x))

(define (shares n)
  (let* ((pair (cons n 2)) (both (vector pair pair (/ n 7) (make-string 3 #\a) (* n 1.5))))
    (keep! both)
    (set-car! pair (* n 10))
    (+ (car (vector-ref kept 1)) (car pair) (vector-length both))))

(define (descend n items)
  (if (= n 0)
      (call/cc (lambda (k) (keep! k) (* 2 (k (length items)))))
      (let* ((mine (cons n items)) (a (id n)) (b (id a)))
        (+ (descend (- a 1) mine) b (car mine)))))

(define (count-down n) (if (= n 0) '() (cons n (count-down (- n 1)))))
(define (expects n)
  (count-down n)
  (if (count-down n) (dlet ((items (count-down n))) (+ 1 (length items))) 0))

(define (churn n) (when (> n 0) (count-down 60) (churn (- n 1))))

(display (list (shares 1) (descend 40 '()) (expects 20)))
(churn 6)
