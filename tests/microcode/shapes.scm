;; The software handlers have a path for each small frame and object. This takes them all, and calls `look` after each.
(define kept #f)
(define (id x) (if (eq? x 'never) (id (id x)) x))
(define (look x) (if (eq? x 'never) (look (look x)) x))

;;; Frames with none to twelve slots, in runs and mixed, with and without dead slots and pointers into the stack.

(define (bottom n) (call/cc (lambda (k) (look n))))

(define-syntax define-descent
  (syntax-rules ()
    ((_ name next (dead ...) (live ...))
     (define (name n make)
       (if (= n 0)
           (bottom n)
           (let* ((dead (id (make n))) ... (live (id (make n))) ...)
             (id dead) ...
             (let ((below (next (- n 1) make)))
               (when (eq? below 'never) (look below) (look live) ...)
               (look below))))))))

(define-descent none none () ())
(define-descent one one () (a))
(define-descent two two () (a b))
(define-descent three three () (a b c))
(define-descent four four () (a b c d))
(define-descent five five () (a b c d e))
(define-descent six six () (a b c d e f))
(define-descent twelve twelve (x) (a b c d e f g h i j k l))
(define-descent holes mixed (x y) (a))
(define-descent mixed more () (a b c))
(define-descent more holes () (a b))

(define (with-objects n items)
  (if (= n 0) (bottom n) (let ((mine (cons n items))) (+ (with-objects (- n 1) mine) (car mine)))))

(define-syntax define-young
  (syntax-rules ()
    ((_ name (variable value) ...)
     (define (name n variable ...)
       (let* ((variable (if (eq? value 'young) (cons n n) variable)) ... (below (bottom n)))
         (look variable) ...
         below)))))

(define-young first (a 'young) (b 0) (c 0) (d 0))
(define-young second (a 0) (b 'young) (c 0))
(define-young third (a 0) (b 0) (c 'young))

(for-each (lambda (descend) (descend 11 -) (descend 7 list) (descend 3 values))
          (list none one two three four five six twelve holes))
(none 70 -)
(with-objects 30 '())
(first 1 2 3 4 5)
(second 1 2 3 4)
(third 1 2 3 4)

;;; Objects, each evicted by a store while the old copy is still in use, and by a return.

(define-syntax evict
  (syntax-rules ()
    ((_ (n pair) expression ...)
     (begin (let ((store (lambda (n)
                           (dlet ((pair (cons n n)) (object expression) (stale (cons object pair)))
                             (set! kept object)
                             (look stale)
                             (set! kept stale)
                             (look object)
                             n)))
                  (return (lambda (n) (let ((pair (cons n n))) expression))))
              ((id store) 3)
              (look ((id return) -3)))
            ...))))

(evict (n pair)
  pair (list n n n) (list n pair n) (cons pair pair) (cons n pair) (cons n (vector n)) (cons n (cons n (vector pair)))
  (begin (set! kept pair) (list n n pair)) (begin (set! kept pair) (cons n (cons n pair)))
  (vector) (vector n) (vector n n) (vector n n n) (vector n n n n) (vector n n n n n) (vector n n n n n n n n)
  (vector pair) (vector n pair) (vector pair n n) (vector n n pair) (vector n n n pair n) (vector n n n n n n pair)
  (lambda () n) (lambda () (cons n pair))
  (string) (make-string 1 #\a) (make-string 4 #\b) (make-bytevector 5 129) (make-bytevector 12 129)
  (* n 1.5) (/ n 7) (* n 500000000))

;; A functional object is copied once, whether it is met alone or by a scan.
(define (twice make n)
  (dlet ((x (make n)) (y (make n)) (stale (cons x y)))
    (set! kept x)
    (set! kept (vector y (cons y y) (vector y y)))
    (set! kept stale)
    (look n)
    n))

(twice (lambda (n) (* n 2.5)) 3)
(twice (lambda (n) (/ n 7)) 3)
(twice (lambda (n) (* n 500000000)) 3)
