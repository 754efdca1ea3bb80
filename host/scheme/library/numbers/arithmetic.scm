;;; Arithmetic on fixnums (R7RS 6.2).

(define-inline (number? x) (%fixnum? x))
(define-inline (integer? x) (%fixnum? x))

(define-failure (%arithmetic-fault a b who)
  (check who (number? a) "a number")
  (check who (number? b) "a number")
  (%signal 'range (list who ": the result is not a fixnum, for") (list a b)))

(define +
  (case-lambda
    ((a b) (%declare 'inline) (%checked+ a b (%arithmetic-fault a b '+)))
    (() 0)
    ((a) (+ a 0))
    ((a b . others) (%declare 'associative) (%fold + (+ a b) others))))

(define *
  (case-lambda
    ((a b) (%declare 'inline) (%checked* a b (%arithmetic-fault a b '*)))
    (() 1)
    ((a) (* a 1))
    ((a b . others) (%declare 'associative) (%fold * (* a b) others))))

(define -
  (case-lambda
    ((a b) (%declare 'inline) (%checked- a b (%arithmetic-fault a b '-)))
    ((a) (%declare 'inline) (- 0 a))
    ((a b . others) (%declare 'associative) (%fold - (- a b) others))))

(define-inline (%fold combine first others)
  (let fold ((result first) (others others))
    (if (null? others) result (fold (combine result (%car others)) (%cdr others)))))

(define-syntax define-comparison
  (syntax-rules ()
    ((_ name fixnum-test)
     (define name
       (case-lambda
         ((a b) (%declare 'inline) (if (%fixnums? a b) (fixnum-test a b) (%arithmetic-fault a b 'name)))
         ((a b . others)
          (let compare ((a a) (b b) (others others))
            (and (name a b) (or (null? others) (compare b (%car others) (%cdr others)))))))))))

(define-comparison = %fx=)
(define-comparison < %fx<)
(define-comparison > %fx>)
(define-comparison <= %fx<=)
(define-comparison >= %fx>=)

(define-inline (zero? x) (= x 0))

(define (quotient a b)
  (unless (and (%fixnums? a b) (not (%fx= b 0))) (%arithmetic-fault a b 'quotient))
  (if (%fx= b -1) (- a) (%as-fixnum (%<< (%/ a b) FIXNUM.shift))))

(define (remainder a b) (- a (* b (quotient a b))))

(define (modulo a b)
  (let ((rest (remainder a b)))
    (if (or (= rest 0) (eq? (< rest 0) (< b 0))) rest (+ rest b))))

(define (number->string n)
  (let digits ((rest n) (result '()))
    (let* ((digit (remainder rest 10))
           (result (cons (integer->char (+ 48 (if (< digit 0) (- digit) digit))) result))
           (rest (quotient rest 10)))
      (cond ((not (= rest 0)) (digits rest result))
            (else (list->string (if (< n 0) (cons #\- result) result)))))))
