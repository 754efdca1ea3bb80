;;; The classes and cases of characters (R7RS 6.6 and 6.7). host/scheme/compiler/unicode/generate.ts describes the
;;; tables. A definition is expanded only if it is reached, so only then is its table read.

(define-syntax define-tables
  (syntax-rules ()
    ((_ (name file) ...) (begin (define name (include file)) ...))))

(define-tables
  (%alphabetic "../../unicode/alphabetic.scm") (%decimal "../../unicode/decimal.scm")
  (%uppercase "../../unicode/uppercase.scm") (%lowercase "../../unicode/lowercase.scm")
  (%cased "../../unicode/cased.scm") (%case-ignorable "../../unicode/case-ignorable.scm")
  (%white-space "../../unicode/white-space.scm")
  (%simple-upper "../../unicode/simple-upper.scm") (%full-upper "../../unicode/full-upper.scm")
  (%simple-lower "../../unicode/simple-lower.scm") (%full-lower "../../unicode/full-lower.scm")
  (%simple-fold "../../unicode/simple-fold.scm") (%full-fold "../../unicode/full-fold.scm"))

(define-inline (%table-word table i) (%as-fixnum (%<< (%code-ref table i) FIXNUM.shift)))

;; The index of the last row that starts at or below a character. A row has a power of two of words.
(define (%table-row table words c)
  (%declare new-result)
  (let search ((low 0) (high (%string-length table)))
    (let ((middle (%as-fixnum (%and (%u>> (%fx+ low high) 1) (%fx- 0 words)))))
      (cond ((%fx= middle low) low)
            ((%fx<= (%table-word table middle) (%char->integer c)) (search middle high))
            (else (search low middle))))))

(define-inline (%in-class? table c) (%bits? (%table-row table 1 c) 4 4))

(define-syntax %classify
  (syntax-rules ()
    ((_ who c table ascii) (if (%ascii? (%checked-char c 'who)) ascii (%cold (%in-class? table c))))))

(define (char-alphabetic? c) (%classify char-alphabetic? c %alphabetic (%char-between? (%or c #x2000) #\a #\z)))
(define (char-numeric? c) (%classify char-numeric? c %decimal (%char-between? c #\0 #\9)))
(define (char-upper-case? c) (%classify char-upper-case? c %uppercase (%char-between? c #\A #\Z)))
(define (char-lower-case? c) (%classify char-lower-case? c %lowercase (%char-between? c #\a #\z)))
(define (char-whitespace? c)
  (%classify char-whitespace? c %white-space (or (%eq? c #\space) (%char-between? c #\tab #\return))))

;; Unicode keeps each script's digits together and in order.
(define (digit-value c)
  (and (char-numeric? (%checked-char c 'digit-value))
       (let ((zero (if (%ascii? c) 48 (%table-word %decimal (%table-row %decimal 1 c)))))
         (do ((value (%fx- (%char->integer c) zero) (%fx- value 10))) ((%fx< value 10) value)))))

(define (%map-case table c)
  (%declare new-result)
  (let* ((row (%table-row table 2 c)) (code (%char->integer c)) (step (%code-ref table (%fx+ row 1))))
    (if (%= (%and (%and step (%u>> (%fx- code (%table-word table row)) FIXNUM.shift)) 1) 0)
        (%code->char (%+ (%u>> code FIXNUM.shift) (%>> step 1)))
        c)))

;; In ASCII, only the letters from `first` to `last` change.
(define-inline (%change-case c first last table)
  (cond ((%char-between? c first last) (%as-character (%xor c #x2000)))
        ((%ascii? c) c)
        (else (%cold (%map-case table c)))))

(define (char-upcase c) (%change-case (%checked-char c 'char-upcase) #\a #\z %simple-upper))
(define (char-downcase c) (%change-case (%checked-char c 'char-downcase) #\A #\Z %simple-lower))
(define (%fold-char c who) (%change-case (%checked-char c who) #\A #\Z %simple-fold))
(define (char-foldcase c) (%fold-char c 'char-foldcase))

;; The row for a character that becomes several, or #f.
(define-inline (%expansion table c)
  (and (not (%ascii? c))
       (let ((row (%table-row table 4 c)))
         (and (%fx= (%table-word table row) (%char->integer c)) row))))

(define-inline (%expansion-length table row) (if (%= (%code-ref table (%fx+ row 3)) 0) 2 3))

;; (convert s i) gives the one character that stands for any other.
(define (%map-string-case s full convert who)
  (let* ((end (%checked-length s who))
         (result (do ((i 0 (%fx+ i 1))
                      (size 0 (let ((row (%expansion full (%string-ref s i))))
                                (%fx+ size (if row (%expansion-length full row) 1)))))
                     ((%fx= i end) (%heap-string size who)))))
    (let fill ((i 0) (at 0))
      (cond ((%fx= i end) result)
            ((%expansion full (%string-ref s i))
             => (lambda (row)
                  (let ((count (%expansion-length full row)))
                    (%move-codes! result at full (%fx+ row 1) (%fx+ (%fx+ row 1) count))
                    (fill (%fx+ i 1) (%fx+ at count)))))
            (else (%string-set! result at (convert s i))
                  (fill (%fx+ i 1) (%fx+ at 1)))))))

;; Unicode's Final_Sigma looks both ways for a cased letter, past those that case ignores.
(define (%cased-beside? s i step)
  (let ((i (%fx+ i step)))
    (and (%fxu< i (%string-length s))
         (if (%in-class? %case-ignorable (%string-ref s i))
             (%cased-beside? s i step)
             (%in-class? %cased (%string-ref s i))))))

(define (string-upcase s)
  (%map-string-case s %full-upper (lambda (s i) (char-upcase (%string-ref s i))) 'string-upcase))

(define (string-downcase s)
  (%map-string-case s %full-lower
                    (lambda (s i)
                      (if (and (%eq? (%string-ref s i) #\x3a3) (%cased-beside? s i -1) (not (%cased-beside? s i 1)))
                          #\x3c2
                          (char-downcase (%string-ref s i))))
                    'string-downcase))

(define (%fold-string s who) (%map-string-case s %full-fold (lambda (s i) (char-foldcase (%string-ref s i))) who))
(define (string-foldcase s) (%fold-string s 'string-foldcase))

(define-syntax %by-folded-code
  (syntax-rules ()
    ((_ test a b who) (test (%fold-char a who) (%fold-char b who)))))

(define-syntax %by-folded-codes
  (syntax-rules ()
    ((_ test a b who) (test (%compare-strings (%fold-string a who) (%fold-string b who) who) 0))))

(define-orderings %by-folded-code (char-ci=? %=) (char-ci<? %<) (char-ci>? %>) (char-ci<=? %<=) (char-ci>=? %>=))
(define-orderings %by-folded-codes
  (string-ci=? %=) (string-ci<? %<) (string-ci>? %>) (string-ci<=? %<=) (string-ci>=? %>=))
