;; An interpreter that uses no stack. Its state is in registers, each step ends in a tail call, and
;; its values, environments and continuations are records in the machine's memory.
;;
;;   expression = integer | name | (proc name body) | (rec self name body) | (operator operand)
;;              | (if nonzero then else) | (+ left right) | (- left right)

(define-syntax define-tags
  (syntax-rules ()
    ((_ table (name tag integers pointers) ...)
     (begin (define name tag) ... (define table (vector '(integers . pointers) ...))))))

;; A continuation has its expression, then an environment or a value, then the next continuation.
(define-tags machine-shapes
  (NUMBER 0 1 0)        ; the integer
  (CLOSURE 1 1 1)       ; expression, environment
  (BINDING 2 1 2)       ; name, value, outer environment
  (AFTER-TEST 3 1 2)
  (AFTER-FIRST 4 1 2)
  (AFTER-SECOND 5 1 2))

;; The registers that hold pointers. NEW keeps a record while it is filled in.
(define VAL 0)
(define ENV 1)
(define CONT 2)
(define NEW 3)
(define EXP #f)

;; Memory holds only integers, so a piece of the program goes there as its place in this list.
(define pieces '())

(define (piece->integer piece)
  (unless (memq piece pieces) (set! pieces (cons piece pieces)))
  (length (memq piece pieces)))

(define (integer->piece n) (list-ref pieces (- (length pieces) n)))

;; Puts a new record in a register. Its pointers come from the registers `sources`.
(define (build! target tag integer . sources)
  (set-register! NEW (allocate tag integer))
  (do ((sources sources (cdr sources)) (n 1 (+ n 1))) ((null? sources))
    (link! (register NEW) n (register (car sources))))
  (set-register! target (register NEW))
  (set-register! NEW none))

(define (look-up name binding)
  (cond ((= binding none) (error "unbound name:" (integer->piece name)))
        ((= (field binding 0) name) (field binding 1))
        (else (look-up name (field binding 2)))))

(define (from-end form n) (list-ref form (- (length form) n)))

(define (evaluate-next! expression)
  (set! EXP expression)
  (evaluate))

(define (evaluate)
  (cond ((integer? EXP) (build! VAL NUMBER EXP) (continue))
        ((symbol? EXP) (set-register! VAL (look-up (piece->integer EXP) (register ENV))) (continue))
        (else
         (case (car EXP)
           ((proc) (build! VAL CLOSURE (piece->integer EXP) ENV) (continue))
           ;; The closure's environment holds the closure, which is a cycle.
           ((rec) (build! VAL CLOSURE (piece->integer EXP))
                  (build! ENV BINDING (piece->integer (cadr EXP)) VAL ENV)
                  (link! (register VAL) 1 (register ENV))
                  (continue))
           ((if) (build! CONT AFTER-TEST (piece->integer EXP) ENV CONT) (evaluate-next! (cadr EXP)))
           (else (build! CONT AFTER-FIRST (piece->integer EXP) ENV CONT) (evaluate-next! (from-end EXP 2)))))))

(define (continue)
  (if (= (register CONT) none)
      (field (register VAL) 0)
      (let* ((tag (tag-of (register CONT)))
             (piece (field (register CONT) 0))
             (form (integer->piece piece)))
        ;; After a second operand, this is the value of the first.
        (set-register! ENV (field (register CONT) 1))
        (set-register! CONT (field (register CONT) 2))
        (cond ((= tag AFTER-TEST) (evaluate-next! (from-end form (if (= (field (register VAL) 0) 0) 1 2))))
              ((= tag AFTER-FIRST) (build! CONT AFTER-SECOND piece VAL CONT) (evaluate-next! (from-end form 1)))
              ((memq (car form) '(+ -))
               (build! VAL NUMBER ((if (eq? (car form) '+) + -) (field (register ENV) 0) (field (register VAL) 0)))
               (continue))
              (else
               (let ((procedure (integer->piece (field (register ENV) 0))))
                 (set-register! ENV (field (register ENV) 1))
                 (build! ENV BINDING (piece->integer (from-end procedure 2)) VAL ENV)
                 (evaluate-next! (from-end procedure 1))))))))

;; Gives the program's result, and the words that are still in use when no register points anywhere.
(define (interpret program words make-reclaimer)
  (start! words 4 machine-shapes make-reclaimer)
  (let ((result (evaluate-next! program)))
    (for-each (lambda (n) (set-register! n none)) (list VAL ENV CONT))
    (collect!)
    (list 'result result 'leaked (words-in-use))))
