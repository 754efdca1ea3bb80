;;; Threads that are pre-empted by a countdown of calls (Clinger 10.1). In a program that can reach
;;; `run-threads`, the compiler starts each of the user's procedures with %count-call, loops included.

(define %calls-left FIXNUM.max)
(define %quantum FIXNUM.max)

;; The thunks of the threads that wait, as a queue: a list, and its last pair.
(define %ready '())
(define %last-ready #f)

;; While `run-threads` runs, its continuation. That takes the thunk of a new thread, so that each starts
;; with the same few frames, or #f when all are done.
(define %scheduler #f)

(define-inline (%count-call)
  (%if-reachable run-threads
                 (let ((left (%fx- %calls-left 1)))
                   (set! %calls-left left)
                   (when (%fx= left 0) (%cold (yield))))
                 #f))

(define (%make-ready! thunk)
  (let ((link (%heap-cons thunk '())))
    (if (null? %ready) (set! %ready link) (%set-cdr! %last-ready link))
    (set! %last-ready link)))

;; A switch runs the thunks of `dynamic-wind`, so the countdown stops until the next thread has control.
(define-inline (%start-countdown!) (set! %calls-left %quantum))

(define (%run-next)
  (set! %calls-left FIXNUM.max)
  (if (null? %ready)
      (%scheduler #f)
      (let ((thunk (%car %ready)))
        (set! %ready (%cdr %ready))
        (thunk))))

(define (yield)
  (unless (null? %ready)
    (call/1cc (lambda (resume)
                (%make-ready! (lambda () (resume #f)))
                (%run-next))))
  (%start-countdown!))

(define (spawn thunk)
  (check 'spawn (procedure? thunk) "a procedure")
  (unless %scheduler (%signal 'thread '("spawn: there is no run-threads in progress") '()))
  (%make-ready! (lambda () (%scheduler thunk))))

(define (%schedule thunks)
  (let ((thunk (call/cc (lambda (scheduler)
                          (set! %scheduler scheduler)
                          (for-each spawn thunks)
                          (%run-next)))))
    (when thunk
      (%start-countdown!)
      (thunk)
      (%run-next))))

;; A throw or an error may leave with threads still waiting. They wait on, in case control comes back.
(define (run-threads quantum . thunks)
  (unless (and (%fixnum? quantum) (%fx> quantum 0)) (%wrong-type 'run-threads "a positive count of calls" quantum))
  (when %scheduler (%signal 'thread '("run-threads: threads are running already; use spawn") '()))
  (let ((scheduler #f) (ready '()) (last-ready #f))
    (define-syntax swap!
      (syntax-rules ()
        ((_ a b) (let ((old a)) (set! a b) (set! b old)))))
    (define (exchange!)
      (swap! scheduler %scheduler)
      (swap! ready %ready)
      (swap! last-ready %last-ready)
      (swap! quantum %quantum)
      (%start-countdown!))
    (dynamic-wind exchange! (lambda () (%schedule thunks)) exchange!)))
