;;; Lists (R7RS 6.4). What these procedures make is their result, so they make it in the heap.

(define-inline (list . items) items)

(define-failure (%not-a-list x who) (%wrong-type who "a list" x))

;; Floyd's cycle test. The answer is #f for a list that is improper or circular.
(define-inline (%length items)
  (let count ((fast items) (slow items) (n 0))
    (if (pair? fast)
        (let ((fast (%cdr fast)))
          (if (pair? fast)
              (let ((fast (%cdr fast)) (slow (%cdr slow)))
                (and (not (%eq? fast slow)) (count fast slow (%fx+ n 2))))
              (and (null? fast) (%fx+ n 1))))
        (and (null? fast) n))))

(define (list? x) (if (%length x) #t #f))

(define (length items)
  (%declare new-result)
  (or (%length items) (%not-a-list items 'length)))

(define (%reverse-onto items tail who)
  (let reverse ((rest items) (result tail))
    (cond ((pair? rest) (reverse (%cdr rest) (%heap-cons (%car rest) result)))
          ((null? rest) result)
          (else (%not-a-list items who)))))

(define (reverse items) (%reverse-onto items '() 'reverse))

;; Copies the pairs of a chain, which has at least one. `finish` maps its end to the copy's.
(define-inline (%copy-chain items finish)
  (let ((head (%heap-cons (%car items) '())))
    (let copy ((rest (%cdr items)) (last head))
      (if (pair? rest)
          (let ((next (%heap-cons (%car rest) '())))
            (%set-cdr! (%as-value last) next)
            (copy (%cdr rest) next))
          (begin (%set-cdr! (%as-value last) (finish rest)) head)))))

(define (list-copy items)
  (if (pair? items) (%copy-chain items (lambda (end) end)) items))

(define append
  (case-lambda
    ((front back)
     (cond ((pair? front)
            (%copy-chain front (lambda (end) (if (null? end) back (%not-a-list front 'append)))))
           ((null? front) back)
           (else (%not-a-list front 'append))))
    (() '())
    ((first . others)
     (let join ((first first) (others others))
       (if (null? others) first (append first (join (%car others) (%cdr others))))))))

(define make-list
  (case-lambda
    ((count) (make-list count (if #f #f)))
    ((count fill)
     (check 'make-list (%count? count) "a length")
     (let make ((count count) (result '()))
       (if (%fx= count 0) result (make (%fx- count 1) (%heap-cons fill result)))))))

(define (%drop items count who)
  (unless (%count? count) (%wrong-type who "an index" count))
  (let drop ((rest items) (left count))
    (cond ((%fx= left 0) rest)
          ((pair? rest) (drop (%cdr rest) (%fx- left 1)))
          (else (%bad-index items count who)))))

(define (list-tail items count) (%drop items count 'list-tail))

(define-inline (%pair-at items index who)
  (let ((rest (%drop items index who)))
    (if (pair? rest) rest (%bad-index items index who))))

(define (list-ref items index) (%car (%pair-at items index 'list-ref)))
(define (list-set! items index x) (%set-car! (%pair-at items index 'list-set!) x))

(define-inline (%member x items same? who)
  (let search ((rest items))
    (cond ((pair? rest) (if (same? x (%car rest)) rest (search (%cdr rest))))
          ((null? rest) #f)
          (else (%not-a-list items who)))))

(define-inline (%assoc key entries same? who)
  (let search ((rest entries))
    (cond ((pair? rest)
           (let ((entry (%car rest)))
             (cond ((not (pair? entry)) (%not-a-pair entry who))
                   ((same? key (%car entry)) entry)
                   (else (search (%cdr rest))))))
          ((null? rest) #f)
          (else (%not-a-list entries who)))))

(define (memq x items) (%member x items eq? 'memq))
(define (assq key entries) (%assoc key entries eq? 'assq))

(define (memv x items)
  (if (%boxed-number? x) (%member x items eqv? 'memv) (%member x items eq? 'memv)))

(define (assv key entries)
  (if (%boxed-number? key) (%assoc key entries eqv? 'assv) (%assoc key entries eq? 'assv)))

(define member
  (case-lambda
    ((x items) (%member x items equal? 'member))
    ((x items same?) (%member x items same? 'member))))

(define assoc
  (case-lambda
    ((key entries) (%assoc key entries equal? 'assoc))
    ((key entries same?) (%assoc key entries same? 'assoc))))

;;; Where a continuation could return into it twice, mapping changes nothing that it has made.

(define (%all-pairs? lists who)
  (or (null? lists)
      (let ((first (%car lists)))
        (cond ((pair? first) (%all-pairs? (%cdr lists) who))
              ((null? first) #f)
              (else (%not-a-list first who))))))

(define (%cars lists) (if (null? lists) '() (%heap-cons (%car (%car lists)) (%cars (%cdr lists)))))
(define (%cdrs lists) (if (null? lists) '() (%heap-cons (%cdr (%car lists)) (%cdrs (%cdr lists)))))

(define-inline (%end-of-lists a b who)
  (cond ((or (null? a) (null? b)) '())
        (else (%not-a-list (if (pair? a) b a) who))))

;; The list has at least one pair.
(define-inline (%map-forwards f items)
  (let ((head (%heap-cons (f (%car items)) '())))
    (let extend ((rest (%cdr items)) (last head))
      (cond ((pair? rest)
             (let ((next (%heap-cons (f (%car rest)) '())))
               (%set-cdr! (%as-value last) next)
               (extend (%cdr rest) next)))
            ((null? rest) head)
            (else (%not-a-list rest 'map))))))

(define map
  (case-lambda
    ((f items)
     (cond ((pair? items)
            (%if-returns-twice (let ((first (f (%car items))))
                                 (%heap-cons first (map f (%cdr items))))
                               (%map-forwards f items)))
           ((null? items) '())
           (else (%not-a-list items 'map))))
    ((f a b)
     (if (and (pair? a) (pair? b))
         (let ((first (f (%car a) (%car b))))
           (%heap-cons first (map f (%cdr a) (%cdr b))))
         (%end-of-lists a b 'map)))
    ((f items . others)
     (let map-all ((lists (cons items others)))
       (if (%all-pairs? lists 'map)
           (let ((first (%apply f (%cars lists))))
             (%heap-cons first (map-all (%cdrs lists))))
           '())))))

(define for-each
  (case-lambda
    ((f items)
     (let visit ((rest items))
       (cond ((pair? rest) (f (%car rest)) (visit (%cdr rest)))
             ((not (null? rest)) (%not-a-list items 'for-each)))))
    ((f a b)
     (let visit ((a a) (b b))
       (cond ((and (pair? a) (pair? b)) (f (%car a) (%car b)) (visit (%cdr a) (%cdr b)))
             (else (%end-of-lists a b 'for-each) (if #f #f)))))
    ((f items . others)
     (let visit ((lists (cons items others)))
       (when (%all-pairs? lists 'for-each)
         (%apply f (%cars lists))
         (visit (%cdrs lists)))))))
