;;; One-shot continuations (Clinger 4.9), and Mateu's coroutines. Every strategy has them.

(define-failure (%spent-continuation)
  (%signal 'continuation '("a one-shot continuation has been used already") '()))

(define (call/1cc receiver)
  (%declare tail)
  (check 'call/1cc (procedure? receiver) "a procedure")
  (let* ((receiver (%evict-for-capture receiver))
         (frames (cond-expand (one-shot-segments (%capture-once)) (else (%continuation))))
         (winds (%present-winds))
         (unused (%heap-cons frames #f)))
    (define-syntax escape
      (syntax-rules ()
        ((_ value) (let ((frames (or (%car unused) (%spent-continuation))))
                     (%set-car! unused #f)
                     (%escape frames winds value)))))
    (receiver (%heap (case-lambda
                       ((value) (escape value))
                       (items (escape (%make TYPES.values 0 items))))))))

(define-record-type hook
  (%hook frames winds)
  hook?
  (frames %hook-frames %set-hook-frames!)
  (winds %hook-winds %set-hook-winds!))

;; When the procedure returns, it escapes through whatever the hook then holds (Mateu 3).
(define (coroutine procedure)
  (%declare tail)
  (check 'coroutine (procedure? procedure) "a procedure")
  (let* ((procedure (%evict-for-capture procedure))
         (hook (%heap (%hook (%continuation) (%present-winds)))))
    (escape hook (procedure hook))))

(define (escape hook value)
  (check 'escape (hook? hook) "a hook")
  (%escape (%hook-frames hook) (%hook-winds hook) value))

(define (suspend/resume! hook value)
  (%declare tail)
  (check 'suspend/resume! (hook? hook) "a hook")
  (let* ((value (%evict-for-capture value))
         (frames (%hook-frames hook))
         (winds (%hook-winds hook)))
    (cond-expand
      (exchangeable-hooks (when (%= winds (%present-winds)) (%exchange frames value)))
      (else #f))
    (%set-hook-frames! hook (%continuation))
    (%set-hook-winds! hook (%present-winds))
    (%escape frames winds value)))
