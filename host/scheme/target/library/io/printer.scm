;;; The external representations of values (R7RS 6.13.3). Every program has this, to report errors.

;; How many more elements may be printed, or #f for any number.
(define %print-budget #f)

(define-inline (%spent? port) (and %print-budget (%cold (%spend! port))))

(define (%spend! port)
  (set! %print-budget (%fx- %print-budget 1))
  (and (%fx< %print-budget 0) (begin (%put-string "..." port) #t)))

;; For the report of an error, which ends the program. Long, deep or cyclic data is cut short.
(define (%print-briefly x port quoting?)
  (set! %print-budget 40)
  (%print x port quoting? #f))

;; `labels` is #f, or what %find-labels gave.
(define (%print x port quoting? labels)
  (cond ((%fixnum? x) (%put-fixnum x port))
        ((string? x) (if quoting? (%put-quoted x #\" port) (%put-string x port)))
        ((symbol? x)
         (let ((name (%symbol-name x)))
           (if (and quoting? (%needs-bars? name)) (%put-quoted name #\| port) (%put-string name port))))
        ((char? x) (if quoting? (%put-character-name x port) (%put-char x port)))
        ((%printed-as-label? x port labels) #f)
        ((pair? x)
         (%put-ascii #\( port)
         (unless (%spent? port)
           (%print (%car x) port quoting? labels)
           (%print-tail (%cdr x) port quoting? labels))
         (%put-ascii #\) port))
        ((or (vector? x) (bytevector? x))
         (%put-string (if (vector? x) "#(" "#u8(") port)
         (let next ((i 0))
           (when (%fx< i (if (vector? x) (%vector-length x) (%bytevector-length x)))
             (when (%fx> i 0) (%put-ascii #\space port))
             (unless (%spent? port)
               (%print (if (vector? x) (%vector-ref x i) (%byte-ref x i)) port quoting? labels)
               (next (%fx+ i 1)))))
         (%put-ascii #\) port))
        ((or (%record? x) (%values? x))
         (%put-string "#<" port)
         (%print-record x port labels)
         (%put-ascii #\> port))
        (else
         (%put-string (cond ((null? x) "()")
                            ((boolean? x) (if x "#t" "#f"))
                            ((%boxed-number? x) (number->string x))
                            ((procedure? x) "#<procedure>")
                            ((eof-object? x) "#<eof>")
                            (else "#<unspecified>"))
                      port))))

;; What follows an element of a list.
(define (%print-tail rest port quoting? labels)
  (unless (null? rest)
    (%put-ascii #\space port)
    (cond ((%spent? port) #f)
          ((and (pair? rest) (not (%labelled? rest labels)))
           (%print (%car rest) port quoting? labels)
           (%print-tail (%cdr rest) port quoting? labels))
          (else (%put-string ". " port) (%print rest port quoting? labels)))))

;; The names of the fields that a record prints.
(define-inline (%shown-fields record)
  (if (or (not (%record-type record)) (%if-reachable %promise (promise? record) #f))
      '()
      (%record-ref (%record-type record) 1)))

;; A program comes by an error object only through a handler.
(define-inline (%caught-error? x) (%if-reachable with-exception-handler (error-object? x) #f))

(define (%print-record x port labels)
  (cond ((%values? x)
         (%put-string "values" port)
         (%print-tail (%values-list x) port #t labels))
        ((%caught-error? x)
         (%put-string "error " port)
         (for-each (lambda (piece) (%print piece port #f labels)) (%error-message x))
         (%print-tail (error-object-irritants x) port #t labels))
        (else
         (unless (%record-type x) (%put-string "record-type " port))
         (let* ((name (%symbol-name (%record-ref (or (%record-type x) x) 0)))
                (last (%fx- (%string-length name) 1)))
           (if (and (%fx> last 1) (%eq? (%string-ref name 0) #\<) (%eq? (%string-ref name last) #\>))
               (%put-substring name 1 last port)
               (%put-string name port)))
         (let next ((fields (%shown-fields x)) (i 0))
           (when (pair? fields)
             (%put-ascii #\space port)
             (unless (%spent? port)
               (%put-string (%symbol-name (%car fields)) port)
               (%put-string ": " port)
               (%print (%record-ref x i) port #t labels)
               (next (%cdr fields) (%fx+ i 1))))))))

(define-inline (%control? c) (or (%< c #\space) (%char-between? c #\delete #\x9f)))

;; Only for the characters up to #xa0.
(define (%put-hex c port)
  (%put-ascii #\x port)
  (when (%>= c #\x10) (%put-char (%string-ref "0123456789a" (%as-fixnum (%and (%u>> c 10) 60))) port))
  (%put-char (%string-ref "0123456789abcdef" (%as-fixnum (%and (%u>> c 6) 60))) port))

(define (%put-character-name c port)
  (%put-string "#\\" port)
  (cond ((assq c %character-names) => (lambda (entry) (%put-string (%cdr entry) port)))
        ((or (%control? c) (%eq? c #\xa0)) (%put-hex c port))
        (else (%put-char c port))))

(define (%put-quoted s delimiter port)
  (%put-char delimiter port)
  (let next ((i 0))
    (cond ((%fx= i (%string-length s)) #f)
          ((and %print-budget (%fx= i 200)) (%put-string "..." port))
          (else
           (let ((c (%string-ref s i)))
             (when (or (%= c delimiter) (%eq? c #\\) (%control? c)) (%put-ascii #\\ port))
             (cond ((not (%control? c)) (%put-char c port))
                   ((assq c %escapes) => (lambda (entry) (%put-char (%cdr entry) port)))
                   (else (%put-hex c port) (%put-ascii #\; port))))
           (next (%fx+ i 1)))))
  (%put-char delimiter port))

;; Whether a name would read as anything but its symbol, here or in another Scheme.
(define (%needs-bars? name)
  (let next ((i (%string-length name)))
    (if (%fx= i 0)
        (if (and (%fx> (%string-length name) 0) (%> (%string-ref name 0) #\9)) #f (%starts-badly? name))
        (let ((c (%string-ref name (%fx- i 1))))
          (if (and (not (%char-between? c #\a #\z)) (%unsafe-in-symbol? c)) #t (next (%fx- i 1)))))))

(define (%starts-badly? name)
  (let* ((end (%string-length name))
         (at (lambda (i) (if (%fx< i end) (%string-ref name i) #\space)))
         (first (at 0))
         (start (if (or (%eq? first #\+) (%eq? first #\-)) 1 0)))
    (if (or (%fx= end 0)
            (%eq? first #\#)
            (%char-between? (at (if (%eq? (at start) #\.) (%fx+ start 1) start)) #\0 #\9)
            (and (%fx= end 1) (%eq? first #\.))
            ;; +i, +inf.0 and +nan.0, in either case.
            (and (%fx= start 1)
                 (if (%fx= end 2) (%= (%or (at 1) #x2000) #\i) (and (%eq? (at 4) #\.) (%eq? (at 5) #\0)))))
        #t
        #f)))

(define-inline (%unsafe-in-symbol? c)
  (or (not (%char-between? c #\! #\~))
      (%if-reachable %folding-case (%char-between? c #\A #\Z) #f)
      (memq c '(#\( #\) #\[ #\] #\{ #\} #\" #\; #\' #\` #\, #\| #\\))))
