;;; Ways to define and to check that the whole library uses. docs/runtime.md explains the primitives.

(define-syntax define-inline
  (syntax-rules ()
    ((_ signature body ...)
     (define signature (%declare inline) body ...))))

;; A procedure that signals an error. The paths that call it are laid out as cold.
(define-syntax define-failure
  (syntax-rules ()
    ((_ signature body ...)
     (define signature (%declare never-returns) body ...))))

;; Code that runs between two instructions of the program. The counters charge it to the activity.
(define-syntax define-handler
  (syntax-rules ()
    ((_ signature (activity declaration ...) body ...)
     (define signature (%declare handler activity) (%declare declaration) ... body ...))))

;; (check who (pair? x) "a pair") signals an error unless the test holds of x.
(define-syntax check
  (syntax-rules ()
    ((_ who (test value) expected)
     (if (test value) #t (%wrong-type who expected value)))))

(define-syntax %if-any-reachable
  (syntax-rules ()
    ((_ () then otherwise) otherwise)
    ((_ (name . others) then otherwise) (%if-reachable name then (%if-any-reachable others then otherwise)))))

;; `then`, in a program where a continuation can be called more than once. simplify/globals.ts has the same names.
(define-syntax %if-returns-twice
  (syntax-rules ()
    ((_ then otherwise) (%if-any-reachable (call-with-current-continuation coroutine) then otherwise))))

(define-inline (%fixnum? x) (%bits? x FIXNUM.mask 0))
(define-inline (%pointer? x) (%bits? x POINTER-BIT POINTER-BIT))
(define-inline (%count? x) (and (%fixnum? x) (%fx>= x 0)))

;; The bytes that follow the header of an object, as a raw word. For an object made of words, that
;; is also the fixnum which counts them.
(define-syntax %payload
  (syntax-rules ()
    ((_ object tag) (%u>> (%raw-field object tag 0) HEADER.size-shift))))

;; Reads or writes a raw word of an object that is tagged `other`, with no test for forwarding.
(define-syntax %word-of
  (syntax-rules ()
    ((_ object offset) (%load object (%- offset TAGS.other)))
    ((_ object offset word) (%store! object (%- offset TAGS.other) word))))

(define-syntax %header
  (syntax-rules ()
    ((_ type payload) (%or (%<< payload HEADER.size-shift) type))))

;; The room that an object takes with its header and padding.
(define-syntax %object-bytes
  (syntax-rules ()
    ((_ payload) (%and (%+ payload (%+ WORD-BYTES TAG-MASK)) (%- 0 OBJECT-ALIGNMENT)))))

;; (%allocate tag type payload) is an object in the heap whose size is known only at run time. The
;; payload is an expression for its bytes, and is evaluated more than once. Unless the type is raw,
;; every word must be filled before any call or allocation, with values that %evict has given.
(define-syntax %allocate
  (syntax-rules ()
    ((_ tag type payload)
     (begin
       (if (%> (%+ (%hp) (%object-bytes payload)) (%heap-limit))
           (%cold (%collect-for (%object-bytes payload))))
       (%store! (%hp) 0 (%header type payload))
       (let ((object (%tagged (%hp) tag)))
         (%advance-hp! (%object-bytes payload))
         object)))))

;; (%lazily (object tag type payload room) fill otherwise) makes an object in the present frame if
;; it may, and if the payload is at most room bytes, a constant. Then fill runs, with no call in it.
(define-syntax %lazily
  (syntax-rules ()
    ((_ (object tag type payload room) fill otherwise)
     (if (and (%room? room) (%u<= payload room))
         (let ((object (%reserve tag (%header type payload) room)))
           fill
           object)
         otherwise))))

(define-syntax %check-range
  (syntax-rules ()
    ((_ sequence length start end who)
     (begin (unless (and (%fixnum? end) (%fxu<= end length)) (%bad-index sequence end who))
            (unless (and (%fixnum? start) (%fxu<= start end)) (%bad-index sequence start who))))))

;; (define-ranged (name parameter ...) (sequence type? expected length) (start end) body ...) defines
;; a procedure whose last two arguments are optional, and are checked as a range of the sequence.
(define-syntax define-ranged
  (syntax-rules ()
    ((_ (name parameter ...) (sequence type? expected length) (start end) body ...)
     (define name
       (case-lambda
         ((parameter ...) (name parameter ... 0))
         ((parameter ... start)
          (check 'name (type? sequence) expected)
          (name parameter ... start (length sequence)))
         ((parameter ... start end)
          (check 'name (type? sequence) expected)
          (%check-range sequence (length sequence) start end 'name)
          body ...))))))

;; The same for a procedure that takes a sequence, and then optionally a port and a range.
(define-syntax define-transfer
  (syntax-rules ()
    ((_ (name sequence port start end) (type? expected length) (current checked) body ...)
     (define name
       (case-lambda
         ((sequence) (name sequence (current 'name) 0))
         ((sequence port) (name sequence port 0))
         ((sequence port start)
          (check 'name (type? sequence) expected)
          (name sequence port start (length sequence)))
         ((sequence port start end)
          (check 'name (type? sequence) expected)
          (checked port 'name)
          (%check-range sequence (length sequence) start end 'name)
          body ...))))))

;; Checks the length of a new object whose elements have `size` bytes each.
(define-syntax %check-length
  (syntax-rules ()
    ((_ length size who)
     (let ((most (%as-fixnum (%<< (%u/ HEADER.max-bytes size) FIXNUM.shift))))
       (unless (and (%fixnum? length) (%fxu<= length most)) (%bad-length length most who))))))

;; (define-alike (name ...) (who parameter ...) body ...) defines procedures that differ only in the
;; name that their errors give, which is the value of `who`.
(define-syntax define-alike
  (syntax-rules ()
    ((_ (name ...) (who . parameters) . body)
     (begin (define (name . parameters) (let ((who 'name)) . body)) ...))))

;; A procedure for an instruction that a unit adds. Operands are fixnums, and the result is cut to one.
(define-syntax define-instruction
  (syntax-rules ()
    ((_ (name operand ...) who opcode)
     (define-inline (name operand ...)
       (check 'who (%fixnum? operand) "a fixnum") ...
       (%as-fixnum (%<< (%udi opcode (%>> operand FIXNUM.shift) ...) FIXNUM.shift))))))
