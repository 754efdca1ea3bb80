;;; Procedures, multiple values and continuations (R7RS 6.10).

(define-inline (procedure? x) (%bits? x TAG-MASK TAGS.procedure))

(define apply
  (case-lambda
    ((f items) (%declare inline) (%apply f items))
    ((f a items) (%declare inline) (%apply f (cons a items)))
    ((f a b items) (%declare inline) (%apply f (cons a (cons b items))))
    ((f first . others)
     (%declare tail)
     (%apply f (let splice ((first first) (others others))
                 (if (null? others) first (%heap-cons first (splice (%car others) (%cdr others)))))))))

;; Takes the 8 arguments that travel in registers off the list. The others must be a fresh list.
(define-syntax %unpack
  (syntax-rules ()
    ((_ f whole rest (argument ...) (8))
     (if (null? rest)
         (%invoke f 8 argument ...)
         (let* ((count (or (%length whole) (%not-a-list whole 'apply)))
                (others (list-copy rest)))
           (%invoke f count argument ... others))))
    ((_ f whole rest (argument ...) (count later ...))
     (cond ((pair? rest)
            (let ((next (%car rest)) (others (%cdr rest)))
              (%unpack f whole others (argument ... next) (later ...))))
           ((null? rest) (%invoke f count argument ...))
           (else (%not-a-list whole 'apply))))))

(define (%apply f items)
  (%declare tail)
  (unless (procedure? f) (%not-a-procedure f))
  (%unpack f items items () (0 1 2 3 4 5 6 7 8)))

;;; Any number of values but one are an object that holds their list (Baker 5J).

(define values
  (case-lambda
    ((only) (%declare inline) only)
    (items (%declare inline) (%make TYPES.values 0 items))))

(define-inline (%values? x) (%type? x TYPES.values))
(define-inline (%values-list x) (%field x TAGS.other 8))

(define-inline (%receive consumer result)
  (if (%values? result) (%spread consumer (%values-list result)) (consumer result)))

(define-inline (call-with-values producer consumer) (%receive consumer (producer)))

;;; The extents of `dynamic-wind` that control is in, innermost first. Each is a vector of its
;;; depth, its before thunk, its after thunk, and the bindings for those if there are binding frames.
;;; The extents of escapes.scm are among them.

(define %winds '())

(define-inline (%wind-depth winds) (if (null? winds) 0 (%vector-ref (%car winds) 0)))

(define-inline (%wind-bindings entry) (%if-binding-frames (%vector-ref entry 3) #f))

;; Only a program that reaches this has any extents.
(define-inline (%next-depth winds) (%fx+ (%wind-depth winds) 1))

(define (dynamic-wind before thunk after)
  (check 'dynamic-wind (procedure? after) "a procedure")
  (before)
  (let ((outer %winds))
    (set! %winds (%heap (cons (%if-binding-frames (vector (%next-depth outer) before after (%present-bindings))
                                                  (vector (%next-depth outer) before after))
                              outer)))
    (let ((result (thunk)))
      (set! %winds outer)
      (after)
      result)))

(define-inline (%escape-entry? entry) (%if-reachable %call-with-escape (not (%vector-ref entry 1)) #f))

(define-inline (%run-wind-thunk entry index)
  (%restore-bindings! (%wind-bindings entry))
  ((%vector-ref entry index)))

;; Any binding frames are left as the last thunk had them.
(define (%rewind! target)
  (let ((here %winds))
    (cond ((%eq? here target))
          ((%fx> (%wind-depth target) (%wind-depth here))
           (%rewind! (%cdr target))
           (unless (%escape-entry? (%car target)) (%run-wind-thunk (%car target) 1))
           (set! %winds target))
          (else
           (set! %winds (%cdr here))
           (if (%escape-entry? (%car here)) (%escape-anchor (%car here) #f) (%run-wind-thunk (%car here) 2))
           (%rewind! target)))))

(define-inline (%present-winds) (%if-reachable %next-depth %winds '()))

(define (call-with-current-continuation receiver)
  (%declare tail)
  (check 'call-with-current-continuation (procedure? receiver) "a procedure")
  (let* ((receiver (%evict-for-capture receiver))
         (frames (%continuation))
         (winds (%present-winds)))
    (receiver (%heap (case-lambda
                       ((value) (%escape frames winds value))
                       (items (%escape frames winds (%make TYPES.values 0 items))))))))

(define-inline (%escape frames winds value)
  (%if-reachable %next-depth
                 (unless (%= winds %winds)
                   (%cold (%if-reachable %call-with-escape (%travel frames winds value) (%rewind! winds))))
                 #f)
  (%throw frames value))

(define call/cc call-with-current-continuation)
