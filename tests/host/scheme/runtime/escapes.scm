;; Escapes, `guard` and parameters, among overflows, collections and other continuations. Guile runs this too.

(define (show . items) (write items) (newline))
(define (deep n thunk) (if (= n 0) (thunk) (+ 1 (deep (- n 1) thunk))))
(define junk #f)
(define (churn) (do ((i 0 (+ i 1))) ((= i 40) 0) (set! junk (make-vector 250 i))))
(define trail '())
(define (note! item) (set! trail (cons item trail)))
(define (trail!) (let ((items (reverse trail))) (set! trail '()) items))
(define (wound name thunk) (dynamic-wind (lambda () (note! (list 'in name))) thunk (lambda () (note! (list 'out name)))))
(define (fails? thunk) (guard (e ((error-object? e) 'error)) (thunk)))
(define colour (make-parameter 'none))
(define size (make-parameter 0 (lambda (x) (* 2 x))))

;; From and to every depth: in place, spilled, moved by the collector, and captured.
(for-each (lambda (disturb)
            (show (map (lambda (older younger)
                         (deep older (lambda ()
                                       (call/ec (lambda (k) (deep younger (lambda () (disturb) (deep 2 (lambda () (k 1000))))))))))
                       '(0 3 3 100 100 25)
                       '(0 3 100 3 100 25))))
          (list list churn (lambda () (deep 100 +)) (lambda () (call/cc list)) (lambda () (call/1cc list))))

(show (call/ec (lambda (k) 'returned)) (call-with-escape-continuation (lambda (k) (k 'escaped) 'returned)))
(show (call-with-values (lambda () (call/ec (lambda (k) (k 1 (list 2) 3)))) list)
      (call-with-values (lambda () (call/ec (lambda (k) (k)))) list))

;; The value is in the frames that are dropped, and keeps its identity.
(define (build n items k) (if (= n 0) (k items) (+ 1 (build (- n 1) (cons (vector n) items) k))))
(let* ((mine (list 'mine)) (items (call/ec (lambda (k) (build 3 mine k)))))
  (deep 10 +)
  (show items (eq? mine (cdddr items))))

;; Each of many extents with the same code is told from the others.
(define (nest n escapes which)
  (if (= n 0)
      (begin (churn) ((list-ref escapes which) 0))
      (+ 1 (call/ec (lambda (k) (nest (- n 1) (cons k escapes) which))))))
(show (map (lambda (which) (nest 30 '() which)) '(0 1 17 29)))

;; After thunks run innermost first, and one may escape to an extent that is being left.
(show (call/ec (lambda (k) (wound 'a (lambda () (wound 'b (lambda () (k 'left))))))) (trail!))
(show (call/ec (lambda (outer)
                 (list (call/ec (lambda (inner) (dynamic-wind list (lambda () (outer 1)) (lambda () (inner 2)))))))))

;; An extent ends by a return, an escape or a throw.
(show (fails? (lambda () ((call/ec (lambda (k) k)) 1)))
      (fails? (lambda () ((call/ec (lambda (k) (k k))) 1)))
      (fails? (lambda () ((call/cc (lambda (out) (call/ec out))) 1)))
      (fails? (lambda () (let ((k (call/ec (lambda (k) k)))) (churn) (call/ec (lambda (other) (k 1)))))))

;; A continuation brings it back, as often as it is called.
(let ((again #f) (results '()))
  (let ((sum (deep 40 (lambda ()
                        (call/ec (lambda (k) (deep 40 (lambda () (k (call/cc (lambda (c) (set! again c) 0)))))))))))
    (set! results (cons sum results))
    (churn)
    (if (< (length results) 4) (again (length results)) (show results))))

;; On the way back in, a before thunk escapes or raises to a frame that the thrower does not have.
(define (reentered around)
  (let ((again #f) (entries 0))
    (let ((result (around (lambda (leave)
                            (dynamic-wind (lambda () (set! entries (+ entries 1)) (if (= entries 3) (leave 'refused)))
                                          (lambda () (deep 30 (lambda () (call/cc (lambda (c) (set! again c) 0)))))
                                          list)))))
      (note! result)
      (if (< entries 3) (again entries) (trail!)))))
(show (reentered call/ec) (reentered (lambda (body) (guard (e (#t (list e))) (body raise)))))

;; R7RS 4.2.7: tests run in the dynamic environment of the guard, and a re-raise in that of the raise.
(show (guard (e ((assq 'a e) => cdr) ((assq 'b e))) (raise (list (cons 'a 42))))
      (guard (e ((assq 'a e) => cdr) ((assq 'b e))) (raise (list (cons 'b 23)))))
(show (with-exception-handler
       (lambda (e) (note! (list 'handler (colour))) 10)
       (lambda ()
         (parameterize ((colour 'outer))
           (guard (e ((begin (churn) (note! (list 'test (colour))) #f) 'caught))
             (wound 'w (lambda ()
                         (parameterize ((colour 'inner))
                           (call/ec (lambda (k) (deep 5 (lambda () (k (+ 1 (raise-continuable 'oops))))))))))))))
      (trail!))
(show (guard (e ((symbol? e) (list 'outer e)))
        (guard (e ((raise 'from-test) 'never)) (deep 100 (lambda () (raise 1))))))

;; A generator outlives the one-shot continuations that led into it, and raises to a guard beyond them.
(show (guard (e (#t (list e (trail!))))
        (let ((return #f) (resume #f))
          (define (produce)
            (do ((i 0 (+ i 1))) ((= i 3) (raise 'dry))
              (call/1cc (lambda (k) (set! resume k) (return i)))))
          (let consume ()
            (note! (deep 3 (lambda () (call/1cc (lambda (k) (set! return k) (if resume (resume #f) (produce)))))))
            (consume)))))

;; Coroutines that share some bindings and not others, and that escape to a common ancestor.
(define (painter name)
  (coroutine (lambda (hook)
               (parameterize ((colour name) (size (+ (size) 1)))
                 (let next ((request (suspend/resume! hook hook)))
                   (next (suspend/resume! hook (request))))))))
(define (look) (list (colour) (size)))
(show (parameterize ((size 1))
        (let* ((red (painter 'red)) (blue (parameterize ((size 5)) (painter 'blue))))
          (for-each (lambda (disturb)
                      (parameterize ((colour 'green))
                        (note! (list (suspend/resume! red (lambda () (disturb) (suspend/resume! blue look)))
                                     (suspend/resume! red look)
                                     (look)))))
                    (list list (lambda () (deep 100 +)) churn))
          (trail!)))
      (look))
(show (parameterize ((colour 'base))
        (let ((seen (call/ec (lambda (k) (suspend/resume! (painter 'red) (lambda () (k (look))))))))
          (list seen (look)))))

;; The thunks of a wind see the bindings of its call, however control passes through it.
(let ((hook (coroutine (lambda (hook)
                         (parameterize ((colour 'around))
                           (dynamic-wind (lambda () (note! (colour)))
                                         (lambda ()
                                           (parameterize ((colour 'within))
                                             (suspend/resume! hook hook)
                                             (note! (colour))))
                                         (lambda () (churn) (note! (colour)))))))))
  (parameterize ((colour 'elsewhere))
    (suspend/resume! hook #f)
    (show (trail!) (colour))))

;; More bindings than the stack cache holds, and a switch from each.
(let ((other (painter 'other)))
  (show (let nest ((n 60))
          (if (= n 0)
              0
              (parameterize ((size n))
                (let* ((theirs (cadr (suspend/resume! other look))) (rest (nest (- n 1))))
                  (+ theirs rest (size))))))))
