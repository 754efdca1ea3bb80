;;; Symbols (R7RS 6.5).

(define-inline (symbol? x) (%type? x TYPES.symbol))
(define-inline (%symbol-name x) (%as-value (%field x TAGS.other 4)))

(define-inline (symbol->string x)
  (check 'symbol->string (symbol? x) "a symbol")
  (%symbol-name x))

(define-syntax %by-identity
  (syntax-rules ()
    ((_ test a b who) (begin (check who (symbol? a) "a symbol") (check who (symbol? b) "a symbol") (test a b)))))

(define-orderings %by-identity (symbol=? %=))

;;; The table is built on first use, from the pairs of the linker's list. It keeps every symbol alive.

(define %symbols #f)
(define %symbol-count 0)

(define-inline (%hash-text s length)
  (do ((i 0 (%fx+ i 1)) (hash (%copy length) (%+ (%- (%<< hash 5) hash) (%code-ref s i))))
      ((%fx= i length) (%<< hash FIXNUM.shift))))

(define (%hash-symbols! links)
  (set! %symbol-count (length links))
  (set! %symbols (%make-vector (%as-fixnum (%u>> #x80000000 (%leading-zeros (%fx+ %symbol-count 16)))) '() 'table))
  (%chain-all! %symbols links
               (lambda (symbol) (%hash-text (%symbol-name symbol) (%string-length (%symbol-name symbol))))))

;; The symbol whose name is the first characters of a string.
(define (%intern s length)
  (%declare new-result)
  (cond ((not %symbols) (%cold (%hash-symbols! (%car (%static-symbols)))))
        ((%> %symbol-count (%<< (%vector-length %symbols) 2)) (%cold (%hash-symbols! (%unchain-all! %symbols)))))
  (let ((i (%bucket-index %symbols (%hash-text s length))))
    (let search ((link (%vector-ref %symbols i)))
      (if (pair? link)
          (let ((name (%symbol-name (%car link))))
            (if (and (%fx= (%string-length name) length) (%same-bytes? name s 0)) (%car link) (search (%cdr link))))
          (let ((symbol (%heap (%make TYPES.symbol (%string-head s length)))))
            (%vector-set! %symbols i (%heap-cons symbol (%vector-ref %symbols i)))
            (set! %symbol-count (%fx+ %symbol-count 1))
            symbol)))))

(define (string->symbol s) (%intern s (%checked-length s 'string->symbol)))

(define %gensyms 0)

;; A symbol that is not in the table, and so is like no other.
(define gensym
  (case-lambda
    (() (gensym "g"))
    ((prefix)
     (set! %gensyms (+ %gensyms 1))
     (let ((prefix (if (symbol? prefix) (%symbol-name prefix) prefix)))
       (%checked-length prefix 'gensym)
       (%heap (%make TYPES.symbol (string-append prefix (number->string %gensyms))))))))
