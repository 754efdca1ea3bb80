;;; Characters (R7RS 6.6). What (scheme char) adds is in unicode.scm.

(define-inline (char? x) (%bits? x CHARACTER.mask CHARACTER.tag))

(define-inline (%code->char word) (%as-character (%or (%<< word CHARACTER.shift) CHARACTER.tag)))
(define-inline (%char->integer c) (%as-fixnum (%<< (%u>> c CHARACTER.shift) FIXNUM.shift)))
(define-inline (%integer->char n) (%code->char (%u>> n FIXNUM.shift)))

(define-inline (%char-between? c low high) (%u<= (%- c low) (%- high low)))
(define-inline (%ascii? c) (%<= c #\delete))

(define-inline (%scalar-value? n)
  (and (%fixnum? n) (or (%fxu< n #xd800) (%cold (%fxu<= (%fx- n #xe000) (%fx- #x10ffff #xe000))))))

(define-inline (char->integer c)
  (check 'char->integer (char? c) "a character")
  (%char->integer c))

(define-inline (integer->char n)
  (check 'integer->char (%scalar-value? n) "a Unicode scalar value")
  (%integer->char n))

;; Every argument is checked, even after the answer is known.
(define (%in-order? ordered? a b others)
  (let compare ((b b) (others others) (answer (ordered? a b)))
    (if (null? others) answer (compare (%car others) (%cdr others) (and (ordered? b (%car others)) answer)))))

;; Each procedure applies its primitive test to two words, which (words test a b who) gets from its arguments.
(define-syntax define-orderings
  (syntax-rules ()
    ((_ words (name test) ...)
     (begin (define name
              (case-lambda
                ((a b) (%declare inline) (words test a b 'name))
                ((a b c) (let* ((first (name a b)) (second (name b c))) (and first second)))
                ((a b . others) (%in-order? (lambda (a b) (name a b)) a b others))))
            ...))))

(define-inline (%checked-char c who) (if (char? c) c (%not-a-character c who)))
(define-failure (%not-a-character x who) (%wrong-type who "a character" x))

(define-syntax %by-code
  (syntax-rules ()
    ((_ test a b who) (begin (%checked-char a who) (%checked-char b who) (test a b)))))

(define-orderings %by-code (char=? %=) (char<? %<) (char>? %>) (char<=? %<=) (char>=? %>=))

;; The spellings that `read` and `write` share. The other names are only read.
(define %character-names
  '((#\space . "space") (#\newline . "newline") (#\tab . "tab") (#\return . "return") (#\null . "null")
    (#\alarm . "alarm") (#\backspace . "backspace") (#\delete . "delete") (#\escape . "escape")))
(define %other-character-names
  '((#\nul . "nul") (#\linefeed . "linefeed") (#\page . "page") (#\rubout . "rubout") (#\altmode . "altmode")
    (#\esc . "esc") (#\vtab . "vtab")))
(define %escapes '((#\newline . #\n) (#\tab . #\t) (#\return . #\r) (#\alarm . #\a) (#\backspace . #\b)))
