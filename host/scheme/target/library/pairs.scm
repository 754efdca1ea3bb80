;;; Booleans and pairs (R7RS 6.3 and 6.4).

(define-inline (not x) (if x #f #t))
(define-inline (boolean? x) (or (%eq? x #f) (%eq? x #t)))

(define (boolean=? first second . others)
  (check 'boolean=? (boolean? first) "a boolean")
  (let compare ((next second) (others others) (same? #t))
    (check 'boolean=? (boolean? next) "a boolean")
    (let ((same? (and same? (%eq? first next))))
      (if (null? others) same? (compare (%car others) (%cdr others) same?)))))

(define-inline (eq? a b) (%eq? a b))
(define-inline (null? x) (%eq? x '()))
(define-inline (pair? x) (%bits? x TAG-MASK TAGS.pair))
(define-inline (cons a b) (%cons a b))

;; These take the type on trust.
(define-inline (%car pair) (%field pair TAGS.pair PAIR.car))
(define-inline (%cdr pair) (%field pair TAGS.pair PAIR.cdr))
(define-inline (%set-car! pair x) (%set-field! pair TAGS.pair PAIR.car x))
(define-inline (%set-cdr! pair x) (%set-field! pair TAGS.pair PAIR.cdr x))

;; For a pair that is certain to outlive the frame that makes it.
(define-inline (%heap-cons a b) (%heap (%cons a b)))

(define-inline (car x) (if (pair? x) (%car x) (%not-a-pair x 'car)))
(define-inline (cdr x) (if (pair? x) (%cdr x) (%not-a-pair x 'cdr)))
(define-inline (set-car! x value) (if (pair? x) (%set-car! x value) (%not-a-pair x 'set-car!)))
(define-inline (set-cdr! x value) (if (pair? x) (%set-cdr! x value) (%not-a-pair x 'set-cdr!)))

(define-failure (%not-a-pair x who) (%wrong-type who "a pair" x))

;; The steps are in the order in which they are taken, which is the reverse of the name's.
(define-syntax %follow
  (syntax-rules ()
    ((_ who x) x)
    ((_ who x step others ...)
     (let ((part (if (pair? x) (step x) (%not-a-pair x 'who))))
       (%follow who part others ...)))))

(define-syntax define-paths
  (syntax-rules ()
    ((_ (name step ...) ...)
     (begin (define-inline (name x) (%follow name x step ...)) ...))))

(define-paths
  (caar %car %car) (cadr %cdr %car) (cdar %car %cdr) (cddr %cdr %cdr)
  (caaar %car %car %car) (caadr %cdr %car %car) (cadar %car %cdr %car) (caddr %cdr %cdr %car)
  (cdaar %car %car %cdr) (cdadr %cdr %car %cdr) (cddar %car %cdr %cdr) (cdddr %cdr %cdr %cdr)
  (caaaar %car %car %car %car) (caaadr %cdr %car %car %car)
  (caadar %car %cdr %car %car) (caaddr %cdr %cdr %car %car)
  (cadaar %car %car %cdr %car) (cadadr %cdr %car %cdr %car)
  (caddar %car %cdr %cdr %car) (cadddr %cdr %cdr %cdr %car)
  (cdaaar %car %car %car %cdr) (cdaadr %cdr %car %car %cdr)
  (cdadar %car %cdr %car %cdr) (cdaddr %cdr %cdr %car %cdr)
  (cddaar %car %car %cdr %cdr) (cddadr %cdr %car %cdr %cdr)
  (cdddar %car %cdr %cdr %cdr) (cddddr %cdr %cdr %cdr %cdr))
