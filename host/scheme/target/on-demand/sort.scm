;;; Stable sorting of lists and vectors. Guile and MIT Scheme take the ordering last, and Chez Scheme and
;;; R6RS take it first. No sequence is a procedure, so each of these takes it in either place.

;; (define-ordered (name ...) (who less? sequence) body ...)
(define-syntax define-ordered
  (syntax-rules ()
    ((_ names (who less? sequence) body ...)
     (define-alike names (who first last)
       (let ((less? (if (procedure? first) first last)) (sequence (if (procedure? first) last first)))
         (check who (procedure? less?) "a procedure")
         body ...)))))

(define-ordered (sort stable-sort list-sort vector-sort) (who less? sequence)
  (let ((sorted (%sorted-vector less? sequence who)))
    (if (vector? sequence) sorted (vector->list sorted))))

;; A list keeps its pairs, so it is in order even for a caller that ignores the result.
(define-ordered (sort! stable-sort! vector-sort!) (who less? sequence)
  (let ((sorted (%sorted-vector less? sequence who)))
    (if (vector? sequence)
        (%vector-move! sequence 0 sorted 0 (%vector-length sorted))
        (do ((rest sequence (%cdr rest)) (i 0 (%fx+ i 1))) ((%fx= i (%vector-length sorted)))
          (set-car! rest (%vector-ref sorted i))))
    sequence))

(define-ordered (sorted?) (who less? sequence)
  (let ((v (%elements sequence who)))
    (let next ((i 1))
      (cond ((%fx>= i (%vector-length v)) #t)
            ((less? (%vector-ref v i) (%vector-ref v (%fx- i 1))) #f)
            (else (next (%fx+ i 1)))))))

(define-alike (merge merge!) (who first second last)
  (if (procedure? first) (%merge-lists first second last who) (%merge-lists last first second who)))

(define (%merge-lists less? a b who)
  (check who (procedure? less?) "a procedure")
  (check who (list? a) "a list")
  (check who (list? b) "a list")
  (let merge ((a a) (b b))
    (cond ((not (pair? a)) b)
          ((not (pair? b)) a)
          ((less? (%car b) (%car a)) (%heap-cons (%car b) (merge a (%cdr b))))
          (else (%heap-cons (%car a) (merge (%cdr a) b))))))

;; A new vector.
(define (%elements sequence who)
  (cond ((vector? sequence) (vector-copy sequence))
        ((list? sequence) (list->vector sequence))
        (else (%wrong-type who "a list or a vector" sequence))))

(define (%sorted-vector less? sequence who)
  (let ((v (%elements sequence who)))
    (%merge-sort! less? v (vector-copy v) 0 (%vector-length v))
    v))

;; Sorts a range of `to`. The same range of `from` starts with the same elements, and is spoilt.
(define (%merge-sort! less? to from start end)
  (when (%fx> (%fx- end start) 1)
    (let ((middle (%as-fixnum (%and (%u>> (%fx+ start end) 1) (%- 0 WORD-BYTES)))))
      (%merge-sort! less? from to start middle)
      (%merge-sort! less? from to middle end)
      (let merge ((at start) (left start) (right middle))
        (cond ((%fx= left middle) (%vector-move! to at from right end))
              ((%fx= right end) (%vector-move! to at from left middle))
              ((less? (%vector-ref from right) (%vector-ref from left))
               (%vector-set! to at (%vector-ref from right))
               (merge (%fx+ at 1) left (%fx+ right 1)))
              (else
               (%vector-set! to at (%vector-ref from left))
               (merge (%fx+ at 1) (%fx+ left 1) right)))))))
