;;; Characters, strings and symbols (R7RS 6.5 to 6.7). A string has one word for each code point.

(define-inline (char? x) (%bits? x CHARACTER.mask CHARACTER.tag))
(define-inline (string? x) (%type? x TYPES.string))
(define-inline (symbol? x) (%type? x TYPES.symbol))

(define-inline (char->integer c)
  (check 'char->integer (char? c) "a character")
  (%as-fixnum (%<< (%u>> c CHARACTER.shift) FIXNUM.shift)))

(define-inline (%code->char code) (%as-immediate (%or (%<< code CHARACTER.shift) CHARACTER.tag)))

(define-inline (integer->char n)
  (check 'integer->char (%count? n) "a code point")
  (%code->char (%u>> n FIXNUM.shift)))

(define-inline (%string-length s) (%as-fixnum (%payload s TAGS.other)))
(define-inline (%string-ref s i) (%code->char (%raw-field s TAGS.other WORD-BYTES i)))
(define-inline (%string-set! s i c) (%set-raw-field! s TAGS.other WORD-BYTES (%u>> c CHARACTER.shift) i))

(define-inline (symbol->string x)
  (check 'symbol->string (symbol? x) "a symbol")
  (%field x TAGS.other 4))

(define (list->string characters)
  (let* ((count (length characters))
         (s (%allocate TAGS.other TYPES.string count)))
    (do ((rest characters (%cdr rest)) (i 0 (%fx+ i 1))) ((null? rest) s)
      (let ((c (%car rest)))
        (check 'list->string (char? c) "a character")
        (%string-set! s i c)))))

(define-ranged (string->list s) (s string? "a string" %string-length) (start end)
  (do ((i end (%fx- i 1)) (result '() (%heap-cons (%string-ref s (%fx- i 1)) result)))
      ((%fx= i start) result)))

(define (string-append . strings) (list->string (apply append (map string->list strings))))
