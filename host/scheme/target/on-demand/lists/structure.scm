;;; SRFI 1: making lists, taking them apart and joining them. What can make a cycle does so with the
;;; checked `set-car!` or `set-cdr!`, because the printer looks for cycles only in a program that has those.

;; Whether a walk along `items` has come to its end.
(define-inline (%end? rest items who)
  (cond ((pair? rest) #f) ((null? rest) #t) (else (%not-a-list items who))))

;;; Constructors.

(define-inline (xcons tail head) (cons head tail))

(define (cons* first . others)
  (let join ((first first) (others others))
    (if (null? others) first (%heap-cons first (join (%car others) (%cdr others))))))

(define-inline (%tabulate count element who)
  (check who (%count? count) "a length")
  (let make ((i count) (result '()))
    (if (%fx= i 0) result (make (%fx- i 1) (%heap-cons (element (%fx- i 1)) result)))))

(define (list-tabulate count element) (%tabulate count element 'list-tabulate))

(define iota
  (case-lambda
    ((count) (%tabulate count (lambda (i) i) 'iota))
    ((count start) (iota count start 1))
    ((count start step)
     (%number start 'iota)
     (%number step 'iota)
     (%tabulate count (lambda (i) (+ start (* i step))) 'iota))))

(define (circular-list . items)
  (let ((ring (list-copy items)))
    (when (pair? ring) (set-cdr! (last-pair ring) ring))
    ring))

;;; Predicates.

;; What follows the last pair of a chain, or one of its pairs if it is circular. This is Floyd's test.
(define (%chain-end x)
  (let walk ((fast x) (slow x))
    (cond ((not (pair? fast)) fast)
          ((not (pair? (%cdr fast))) (%cdr fast))
          (else (let ((fast (%cdr (%cdr fast))) (slow (%cdr slow)))
                  (if (%eq? fast slow) fast (walk fast slow)))))))

(define (proper-list? x) (list? x))
(define (circular-list? x) (pair? (%chain-end x)))
(define (dotted-list? x) (let ((end (%chain-end x))) (not (or (null? end) (pair? end)))))
(define-inline (not-pair? x) (not (pair? x)))
(define-inline (null-list? x) (%end? x x 'null-list?))

(define (length+ items)
  (or (%length items) (if (circular-list? items) #f (%not-a-list items 'length+))))

;; Whether each list is related to the next.
(define (%each-to-next? related? lists)
  (or (null? lists)
      (null? (%cdr lists))
      (and (related? (%car lists) (%car (%cdr lists))) (%each-to-next? related? (%cdr lists)))))

(define (list= same? . lists)
  (%each-to-next? (lambda (a b)
                    (let compare ((x a) (y b))
                      (cond ((%end? x a 'list=) (%end? y b 'list=))
                            ((%end? y b 'list=) #f)
                            (else (and (same? (%car x) (%car y)) (compare (%cdr x) (%cdr y)))))))
                  lists))

;;; Selectors.

(define-failure (%too-short items count who)
  (%signal 'range
           (list who ": expected a list of at least " count (if (%fx= count 1) " element" " elements") ", but got")
           (list items)))

;; What follows the first `count` elements.
(define (%after items count who)
  (check who (%count? count) "a length")
  (let skip ((rest items) (left count))
    (cond ((%fx= left 0) rest)
          ((pair? rest) (skip (%cdr rest) (%fx- left 1)))
          (else (%too-short items count who)))))

;; The pair at a position that counts from 1.
(define (%nth-pair items position who)
  (let skip ((rest items) (left position))
    (cond ((not (pair? rest)) (%too-short items position who))
          ((%fx= left 1) rest)
          (else (skip (%cdr rest) (%fx- left 1))))))

(define-syntax define-ordinals
  (syntax-rules ()
    ((_ (name position) ...) (begin (define-inline (name items) (%car (%nth-pair items position 'name))) ...))))

(define-paths (first %car) (second %cdr %car) (third %cdr %cdr %car))
(define-ordinals (fourth 4) (fifth 5) (sixth 6) (seventh 7) (eighth 8) (ninth 9) (tenth 10))

(define-inline (car+cdr x) (if (pair? x) (values (%car x) (%cdr x)) (%not-a-pair x 'car+cdr)))

(define (%take items count who)
  (%after items count who)
  (let copy ((rest items) (left count))
    (if (%fx= left 0) '() (%heap-cons (%car rest) (copy (%cdr rest) (%fx- left 1))))))

(define (%take! items count who)
  (check who (%count? count) "a length")
  (cond ((%fx= count 0) '())
        (else (%set-cdr! (%nth-pair items count who) '()) items)))

;; How many elements come before the last `count`.
(define (%count-before items count who)
  (when (circular-list? items) (%not-a-list items who))
  (do ((rest (%after items count who) (%cdr rest)) (n 0 (%fx+ n 1))) ((not (pair? rest)) n)))

(define (take items count) (%take items count 'take))
(define (take! items count) (%take! items count 'take!))
(define (drop items count) (%after items count 'drop))
(define (take-right items count) (%after items (%count-before items count 'take-right) 'take-right))
(define (drop-right items count) (%take items (%count-before items count 'drop-right) 'drop-right))
(define (drop-right! items count) (%take! items (%count-before items count 'drop-right!) 'drop-right!))
(define (split-at items count) (values (%take items count 'split-at) (%after items count 'split-at)))

(define (split-at! items count)
  (let ((back (%after items count 'split-at!)))
    (values (%take! items count 'split-at!) back)))

(define (%last-pair items who)
  (check who (pair? items) "a pair")
  (let walk ((rest items)) (if (pair? (%cdr rest)) (walk (%cdr rest)) rest)))

(define (last-pair items) (%last-pair items 'last-pair))
(define (last items) (%car (%last-pair items 'last)))

;;; Joining and reversing.

(define (%append front back who)
  (if (%end? front front who)
      back
      (%copy-chain front (lambda (end) (if (null? end) back (%not-a-list front who))))))

(define (%append! front back who)
  (check who (list? front) "a list")
  (cond ((null? front) back)
        (else (set-cdr! (%last-pair front who) back) front)))

;; The last of the lists can be any object.
(define (%concatenate join lists who)
  (check who (list? lists) "a list")
  (let next ((rest lists))
    (cond ((null? rest) '())
          ((null? (%cdr rest)) (%car rest))
          (else (join (%car rest) (next (%cdr rest)) who)))))

(define (concatenate lists) (%concatenate %append lists 'concatenate))
(define (concatenate! lists) (%concatenate %append! lists 'concatenate!))
(define (append! . lists) (%concatenate %append! (list-copy lists) 'append!))

(define (%reverse-onto! items tail who)
  (check who (list? items) "a list")
  (let turn ((rest items) (result tail))
    (if (pair? rest)
        (let ((next (%cdr rest)))
          (set-cdr! rest result)
          (turn next rest))
        result)))

(define (reverse! items) (%reverse-onto! items '() 'reverse!))
(define (append-reverse items tail) (%reverse-onto items tail 'append-reverse))
(define (append-reverse! items tail) (%reverse-onto! items tail 'append-reverse!))

(define (zip items . others)
  (let next ((lists (cons items others)))
    (if (%all-pairs? lists 'zip) (%heap-cons (%cars lists) (next (%cdrs lists))) '())))

(define (%column rows position who)
  (check who (list? rows) "a list")
  (map (lambda (row) (%car (%nth-pair row position who))) rows))

(define-syntax define-unzip
  (syntax-rules ()
    ((_ name position ...) (define (name rows) (values (%column rows position 'name) ...)))))

(define-unzip unzip1 1)
(define-unzip unzip2 1 2)
(define-unzip unzip3 1 2 3)
(define-unzip unzip4 1 2 3 4)
(define-unzip unzip5 1 2 3 4 5)
