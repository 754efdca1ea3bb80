;;; Each check evicts an object that leads further into the stack, and then does something that could
;;; lose what incremental eviction left behind. A failure prints its name.

(define kept #f)
(define (expect name holds?) (unless holds? (display name) (newline)))
(define (upto n) (let count ((n n) (items '())) (if (= n 0) items (count (- n 1) (in-heap (cons n items))))))

;; Calls `use` on the list from 1 to n, which has a pair in each of n frames.
(define (spread n items use)
  (if (= n 0) (use items) (car (list (spread (- n 1) (cons n items) use)))))

;; Writes over the places that have been given up.
(define (trample) (spread 12 '() (lambda (items) (length items))))

(define (expect-kept name value)
  (trample)
  (expect name (equal? kept value)))

(define (keep! x) (set! kept x) 0)

(spread 10 '() keep!)
(expect-kept 'returns (upto 10))

(set! kept (spread 10 '() (lambda (items) (cons 0 items))))
(expect-kept 'result (cons 0 (upto 10)))

(define (leave-by-tail-call n)
  (let ((items (list n n n)))
    (keep! items)
    (trample)))
(leave-by-tail-call 1)
(expect-kept 'tail-call '(1 1 1))

(define (pass-on n items) (keep! items) (trample))
(spread 5 '() (lambda (items) (pass-on 0 (cons 'a (cons 'b items)))))
(expect-kept 'argument '(a b 1 2 3 4 5))

(define (next-statement n)
  (keep! (list n n n))
  (length (list 7 8 9))
  (expect-kept 'statement '(2 2 2)))
(next-statement 2)

(define (after-test n)
  (if (eqv? (keep! (list n n n)) 0) (length (list 7 8 9)))
  (expect-kept 'test '(3 3 3)))
(after-test 3)

(define (turns n)
  (set! kept '())
  (do ((i 0 (+ i 1))) ((= i n))
    (set! kept (cons (list i i) kept))))
(turns 3)
(expect-kept 'loop '((2 2) (1 1) (0 0)))

(define (next-turn n)
  (let turn ((i 0) (before '()))
    (if (= i n)
        (expect 'turn (equal? (list before kept) '((2 2) ((2 2) (1 1) (0 0)))))
        (let ((items (cons (list i i) kept)))
          (set! kept items)
          (turn (+ i 1) (car kept))))))
(set! kept '())
(next-turn 3)

;; What is loaded through the heap is on the stack, and may then go anywhere.
(define (load-and-return n) (let ((items (list n n n))) (keep! items) (cdr kept)))
(define (rest-of-kept) (cdr kept))
(define (call-and-store n) (let ((items (list n n n))) (keep! items) (set! kept (rest-of-kept)) 0))
(let ((rest (load-and-return 4))) (trample) (set! kept rest))
(expect-kept 'load '(4 4))
(call-and-store 5)
(expect-kept 'call '(5 5))
(spread 6 '() (lambda (items) (keep! items) (set! kept (in-heap (vector (cddr kept)))) 0))
(expect-kept 'heap-object '#((3 4 5 6)))

(spread 4 '()
        (lambda (items)
          (keep! items)
          (expect 'eq (and (eq? kept items) (eq? (cddr kept) (cddr items))))
          (let ((second (cdr kept)))
            (vector-fill! (make-vector 20 0) (cdr items))
            (expect 'eq-once-moved (and (eq? second (cdr items)) (eq? (cdr kept) second))))
          (set-car! (cddr items) 'one-way)
          (set-car! (cdr (cddr kept)) 'other-way)
          (expect 'shared (equal? items '(1 2 one-way other-way)))))
(expect-kept 'mutation '(1 2 one-way other-way))

(spread 4 '() (lambda (items) (keep! items) (set-cdr! kept 'cut) 0))
(expect-kept 'overwritten '(1 . cut))

(spread 3 '() (lambda (items) (set-cdr! (cddr items) items) (keep! items)))
(trample)
(expect 'cycle (and (eq? (cdr (cddr kept)) kept) (= (car (cddr kept)) 3)))

(define (into-older-frame)
  (let ((box (list #f)))
    (spread 10 '() (lambda (items) (set-car! box items) 0))
    (trample)
    (expect 'older-frame (equal? box (list (upto 10))))))
(into-older-frame)

;; More words than the table has entries: all with one pointer, and each with its own.
(spread 3 '() (lambda (items) (keep! (make-vector 24 items))))
(expect-kept 'full-of-one (make-vector 24 '(1 2 3)))
(define (tails items)
  (let ((v (make-vector 20 #f)))
    (do ((i 0 (+ i 1)) (rest items (cdr rest))) ((= i 20) (keep! v))
      (vector-set! v (modulo (* 7 i) 20) rest))))
(spread 20 '() tails)
(trample)
(expect 'full (equal? (map (lambda (i) (vector-ref kept (modulo (* 7 (- i 1)) 20))) (upto 20))
                      (map (lambda (i) (list-tail (upto 20) (- i 1))) (upto 20))))

(spread 3 '() (lambda (items) (keep! (let ((half (/ 1.0 (cadr items)))) (lambda () (cons half items))))))
(trample)
(expect 'closure (equal? (kept) '(0.5 1 2 3)))

(spread 10 '() (lambda (items) (keep! items) (spread 600 '() length)))
(expect-kept 'overflow (upto 10))

(spread 10 '() (lambda (items) (keep! items) (call/cc (lambda (k) (trample)))))
(expect-kept 'capture (upto 10))

(set! kept (call/cc (lambda (k) (spread 10 '() k))))
(expect-kept 'throw (upto 10))

(set! kept (call/ec (lambda (k) (spread 10 '() k))))
(expect-kept 'escape (upto 10))

(spread 5 '() (lambda (outer) (call/ec (lambda (k) (spread 5 outer (lambda (items) (keep! items) (k 0))))) (trample)))
(expect-kept 'escape-part-way (append (upto 5) (upto 5)))

(set! kept (guard (raised (#t raised)) (spread 10 '() raise)))
(expect-kept 'raise (upto 10))

(spread 10 '() (lambda (items) (keep! items) (do ((i 0 (+ i 1))) ((= i 30)) (make-vector (+ 500 i) 0))))
(expect-kept 'collection (upto 10))

(define (three n) (list n n n))
(define (with-kept-frame) (dlet ((items (three 6))) (keep! items)))
(with-kept-frame)
(expect-kept 'kept-frame '(6 6 6))

(display "done")
