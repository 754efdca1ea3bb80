;;; Writes ASCII to standard output and standard error, and ends the program.

(define %byte (%static-bytes 4))

(define (%write-bytes descriptor bytes count)
  (%system-call SYSTEM-CALLS.write (%>> descriptor 2) (%+ bytes (%- WORD-BYTES TAGS.other)) (%>> count 2)))

(define-inline (%standard-error) 2)

(define (%write-utf8 bytes port)
  (%write-bytes port bytes (%as-fixnum (%<< (%payload bytes TAGS.other) FIXNUM.shift))))

(define (%write-char c port)
  (%set-byte-field! %byte TAGS.other WORD-BYTES (%u>> c CHARACTER.shift))
  (%write-bytes port %byte 1))

(define (%write-string s port)
  (do ((i 0 (%fx+ i 1))) ((%fx= i (%string-length s)))
    (%write-char (%string-ref s i) port)))

(define (%print x port quoting?)
  (define (text s) (%write-string s port))
  (cond ((number? x) (text (number->string x)))
        ((symbol? x) (text (symbol->string x)))
        ((string? x) (when quoting? (text "\"")) (text x) (when quoting? (text "\"")))
        ((char? x) (when quoting? (text "#\\")) (%write-char x port))
        ((boolean? x) (text (if x "#t" "#f")))
        ((null? x) (text "()"))
        ((vector? x) (text "#") (%print (vector->list x) port quoting?))
        ((pair? x)
         (text "(")
         (let items ((x x))
           (%print (%car x) port quoting?)
           (cond ((pair? (%cdr x)) (text " ") (items (%cdr x)))
                 ((not (null? (%cdr x))) (text " . ") (%print (%cdr x) port quoting?))))
         (text ")"))
        (else (text "#<object>"))))

(define display (case-lambda ((x) (%print x 1 #f)) ((x port) (%print x port #f))))
(define write (case-lambda ((x) (%print x 1 #t)) ((x port) (%print x port #t))))
(define newline (case-lambda (() (newline 1)) ((port) (%write-char #\newline port))))
(define (%write-briefly x port) (write x port))

(define-failure (%exit status) (%system-call SYSTEM-CALLS.exit (%>> status FIXNUM.shift)))
(define-failure (%finish) (%exit 0))
