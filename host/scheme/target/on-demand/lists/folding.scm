;;; SRFI 1: folding, unfolding and mapping.

;; (define-traversal (name f parameter ...) (items end? call next) body) defines a procedure that takes one
;; list after its parameters, or several. The body serves for both. It starts at the position `items`, and has
;;   (end? position)                  whether any list has ended there
;;   (call part position extra ...)   f, on that part of each list's pair and then on the extra arguments
;;   (next position)                  the position after
(define-syntax define-traversal
  (syntax-rules ()
    ((_ (name f parameter ...) (items end? call next) body)
     (define name
       (case-lambda
         ((f parameter ... items)
          (let-syntax ((end? (syntax-rules () ((_ rest) (%end? rest items 'name))))
                       (call (syntax-rules () ((_ part rest . extras) (f (part rest) . extras))))
                       (next (syntax-rules () ((_ rest) (%cdr rest)))))
            body))
         ((f parameter ... one . others)
          (let-syntax ((end? (syntax-rules () ((_ rests) (not (%all-pairs? rests 'name)))))
                       (call (syntax-rules () ((_ part rests . extras) (%apply f (%parts part rests (list . extras))))))
                       (next (syntax-rules () ((_ rests) (%cdrs rests)))))
            (let ((items (cons one others))) body))))))))

(define-inline (%parts part pairs tail)
  (let collect ((pairs pairs))
    (if (null? pairs) tail (%heap-cons (part (%car pairs)) (collect (%cdr pairs))))))

(define-inline (%itself pair) pair)

(define-traversal (fold f initial) (items end? call next)
  (let visit ((rest items) (result initial))
    (if (end? rest) result (visit (next rest) (call %car rest result)))))

(define-traversal (fold-right f initial) (items end? call next)
  (let visit ((rest items))
    (if (end? rest) initial (let ((result (visit (next rest)))) (call %car rest result)))))

;; The next position is taken first, so f can change the cdr of its pair.
(define-traversal (pair-fold f initial) (items end? call next)
  (let visit ((rest items) (result initial))
    (if (end? rest) result (let ((after (next rest))) (visit after (call %itself rest result))))))

(define-traversal (pair-fold-right f initial) (items end? call next)
  (let visit ((rest items))
    (if (end? rest) initial (let ((result (visit (next rest)))) (call %itself rest result)))))

(define-traversal (pair-for-each f) (items end? call next)
  (let visit ((rest items))
    (unless (end? rest) (let ((after (next rest))) (call %itself rest) (visit after)))))

(define-traversal (count f) (items end? call next)
  (let visit ((rest items) (n 0))
    (if (end? rest) n (visit (next rest) (if (call %car rest) (%fx+ n 1) n)))))

(define (reduce f identity items)
  (if (%end? items items 'reduce)
      identity
      (let visit ((rest (%cdr items)) (result (%car items)))
        (if (%end? rest items 'reduce) result (visit (%cdr rest) (f (%car rest) result))))))

(define (reduce-right f identity items)
  (if (%end? items items 'reduce-right)
      identity
      (let visit ((x (%car items)) (rest (%cdr items)))
        (if (%end? rest items 'reduce-right) x (f x (visit (%car rest) (%cdr rest)))))))

(define unfold
  (case-lambda
    ((stop? element successor seed) (unfold stop? element successor seed (lambda (seed) '())))
    ((stop? element successor seed tail)
     (let grow ((seed seed))
       (if (stop? seed)
           (tail seed)
           (let ((x (element seed))) (%heap-cons x (grow (successor seed)))))))))

(define unfold-right
  (case-lambda
    ((stop? element successor seed) (unfold-right stop? element successor seed '()))
    ((stop? element successor seed tail)
     (let grow ((seed seed) (result tail))
       (if (stop? seed)
           result
           (let ((x (element seed))) (grow (successor seed) (%heap-cons x result))))))))

(define-traversal (map-in-order f) (items end? call next)
  (let visit ((rest items))
    (if (end? rest) '() (let ((x (call %car rest))) (%heap-cons x (visit (next rest)))))))

;; The other lists must be as long as the first.
(define (map! f items . others)
  (let visit ((rest items) (others others))
    (cond ((%end? rest items 'map!) items)
          ((%all-pairs? others 'map!)
           (set-car! rest (if (null? others) (f (%car rest)) (%apply f (cons (%car rest) (%cars others)))))
           (visit (%cdr rest) (%cdrs others)))
          (else (%signal 'range '("map!: another list is shorter than") (list items))))))

(define-traversal (filter-map f) (items end? call next)
  (let visit ((rest items))
    (cond ((end? rest) '())
          ((call %car rest) => (lambda (x) (%heap-cons x (visit (next rest)))))
          (else (visit (next rest))))))

(define-syntax define-append-map
  (syntax-rules ()
    ((_ name join)
     (define-traversal (name f) (items end? call next)
       (if (end? items)
           '()
           (let visit ((rest items))
             (let* ((front (call %car rest)) (rest (next rest)))
               (if (end? rest) front (join front (visit rest) 'name)))))))))

(define-append-map append-map %append)
(define-append-map append-map! %append!)
