;;; `read` (R7RS 7.1.2). It recurs, and the stack spills to the heap, so only memory limits nesting.

(define-failure (%read-error complaint . irritants) (%signal 'read (list "read: " complaint) irritants))

;; The tokens that are not data.
(define %parenthesis ")")
(define %bracket "]")
(define %dot ".")

;; The labels of the present datum, each with a hole that comes to hold its object. Once an unfilled
;; hole has been referred to, every pair and vector that is made is listed, to be patched at the end.
(define %read-labels #f)
(define %patches #f)
(define-record-type %label-hole (%hole content) %hole? (content %hole-content %fill-hole!))

(define-inline (%note-made x)
  (when %patches (%cold (set! %patches (%heap-cons x %patches))))
  x)

(define (%read port)
  (set! %read-labels #f)
  (set! %patches #f)
  (let ((x (%read-token port)))
    (when %patches (for-each %patch! %patches))
    (if (eof-object? x) x (%require-datum x))))

(define (%through-holes x) (if (and (%hole? x) (%hole-content x)) (%through-holes (%car (%hole-content x))) x))

(define (%patch! x)
  (if (pair? x)
      (begin (%set-car! x (%through-holes (%car x))) (%set-cdr! x (%through-holes (%cdr x))))
      (do ((i 0 (%fx+ i 1))) ((%fx= i (%vector-length x)))
        (%vector-set! x i (%through-holes (%vector-ref x i))))))

(define-failure (%unfinished) (%read-error "the input ends inside a datum"))

(define (%require-datum x)
  (cond ((eof-object? x) (%unfinished))
        ((or (%= x %parenthesis) (%= x %bracket) (%= x %dot)) (%read-error "unexpected" x))
        (else x)))

(define (%read-datum port) (%require-datum (%read-token port)))

(define (%take-needed-char port)
  (let ((c (%take-char port)))
    (if (eof-object? c) (%unfinished) c)))

(define (%read-token port)
  (%declare new-result)
  (let ((c (%take-char port)))
    (case c
      ((#\space #\newline) (%read-token port))
      ((#\() (%read-items port %parenthesis #t))
      ((#\)) %parenthesis)
      ((#\[) (%read-items port %bracket #t))
      ((#\]) %bracket)
      ((#\") (%gathered-string (%gather-quoted port c)))
      ((#\|) (let ((count (%gather-quoted port c))) (%intern %gathered count)))
      ((#\') (%read-abbreviation 'quote port))
      ((#\`) (%read-abbreviation 'quasiquote port))
      ((#\,) (%read-abbreviation (if (%take-if #\@ port) 'unquote-splicing 'unquote) port))
      ((#\#) (%read-sharp port))
      ((#\;)
       (do ((c c (%take-char port))) ((or (eof-object? c) (%eq? c #\newline) (%eq? c #\return))))
       (%read-token port))
      (else
       (cond ((eof-object? c) c)
             ((%blank? c) (%read-token port))
             (else (%read-word c port)))))))

(define (%read-abbreviation symbol port) (%heap-cons symbol (%note-made (%heap-cons (%read-datum port) '()))))

(define (%read-items port closer dots?)
  (let next ((head '()) (last #f))
    (let ((x (%read-token port)))
      (cond ((%= x closer) head)
            ((and (%= x %dot) last dots?)
             (%set-cdr! last (%read-datum port))
             (%note-made last)
             (let ((x (%read-token port)))
               (cond ((%= x closer) head)
                     (else (%require-datum x) (%read-error "exactly one datum must follow a dot")))))
            (else
             (let ((pair (%note-made (%heap-cons (%require-datum x) '()))))
               (when last (%set-cdr! last pair))
               (next (if last head pair) pair)))))))

;; U+FEFF is a byte-order mark.
(define-inline (%blank? c)
  (if (%char-between? c #\! #\~) #f (or (char-whitespace? c) (%eq? c #\xfeff))))

(define-inline (%delimiter? c)
  (and (not (%char-between? c #\a #\z))
       (case c ((#\( #\) #\[ #\] #\" #\; #\|) #t) (else (or (eof-object? c) (%blank? c))))))

;; Gathers up to the next delimiter.
(define (%gather-word port count)
  (if (%delimiter? (%look-char port)) count (%gather-word port (%gather! count (%take-char port)))))

;; The commonest numbers are a few digits, and need no new string.
(define (%gathered-number count)
  (let next ((i 0) (n 0))
    (cond ((%fx= i count) n)
          ((and (%fx< i 8) (%char-between? (%string-ref %gathered i) #\0 #\9))
           (next (%fx+ i 1) (%add-digit n (%string-ref %gathered i))))
          (else (and (%fx> count 1) (string->number (substring %gathered 0 count)))))))

(define-inline (%add-digit n c) (%as-fixnum (%+ (%* n 10) (%fx- (%char->integer c) 48))))

(define (%read-word first port)
  (let ((count (%gather-word port (%gather! 0 first))))
    (cond ((and (%eq? first #\.) (%fx= count 1)) %dot)
          ((and (%char-between? first #\+ #\9) (%gathered-number count)))
          ((%port-folds? port) (string->symbol (string-foldcase (substring %gathered 0 count))))
          (else (%intern %gathered count)))))

(define (%hex->char digits)
  (let ((code (and (%fx> (%string-length digits) 0)
                   (not (memq (%string-ref digits 0) '(#\+ #\- #\#)))
                   (string->number digits 16))))
    (and (%scalar-value? code) (%integer->char code))))

(define (%find-by-value value entries)
  (cond ((null? entries) #f)
        ((equal? value (%cdr (%car entries))) (%car (%car entries)))
        (else (%find-by-value value (%cdr entries)))))

(define (%skip-spaces port)
  (when (or (%take-if #\space port) (%take-if #\tab port)) (%skip-spaces port)))

;; Gathers a string or a |symbol|, whose opening delimiter has been read.
(define (%gather-quoted port delimiter)
  (let next ((count 0))
    (let ((c (%take-needed-char port)))
      (cond ((%eq? c delimiter) count)
            ((%eq? c #\\) (next (%gather-escape port count)))
            ((%eq? c #\return) (%take-if #\newline port) (next (%gather! count #\newline)))
            (else (next (%gather! count c)))))))

(define (%gather-escape port count)
  (let ((c (%take-needed-char port)))
    (case c
      ((#\" #\| #\\) (%gather! count c))
      ((#\x #\X)
       (let* ((end (%gather-word port count)) (digits (substring %gathered count end)))
         (%gather! count (or (and (%take-if #\; port) (%hex->char digits))
                             (%read-error "expected a character code and a semicolon after \\x, but got" digits)))))
      ((#\space #\tab #\newline #\return)
       (let ((end (if (or (%eq? c #\space) (%eq? c #\tab)) (begin (%skip-spaces port) (%take-needed-char port)) c)))
         (cond ((%eq? end #\return) (%take-if #\newline port))
               ((not (%eq? end #\newline)) (%read-error "a backslash before a space must end its line"))))
       (%skip-spaces port)
       count)
      (else (%gather! count (or (%find-by-value c %escapes) (%read-error "unknown escape:" (string #\\ c))))))))

(define (%read-character port)
  (let* ((first (%take-needed-char port))
         (count (if (%char-between? (%or first #x2000) #\a #\z) (%gather-word port (%gather! 0 first)) 1)))
    (if (%fx= count 1)
        first
        (let ((name (string-foldcase (%gathered-string count))))
          (or (%find-by-value name %character-names)
              (%find-by-value name %other-character-names)
              (and (%eq? (%string-ref name 0) #\x) (%hex->char (string-copy name 1)))
              (%read-error "unknown character:" name))))))

(define (%skip-block-comment port)
  (let skip ((depth 1))
    (when (%fx> depth 0)
      (let ((c (%take-needed-char port)))
        (skip (cond ((and (%eq? c #\|) (%take-if #\# port)) (%fx- depth 1))
                    ((and (%eq? c #\#) (%take-if #\| port)) (%fx+ depth 1))
                    (else depth)))))))

(define (%read-label port)
  (unless %read-labels (set! %read-labels (%make-address-table)))
  (let digits ((number 0))
    (let ((c (%take-needed-char port)))
      (if (and (%char-between? c #\0 #\9) (%fx< number 50000000))
          (digits (%add-digit number c))
          (let ((entry (%address-entry %read-labels number)))
            (cond ((%eq? c #\=)
                   (let ((hole (%heap (%hole #f))))
                     (%set-cdr! entry hole)
                     (let ((x (%read-datum port)))
                       (when (%eq? x hole) (%read-error "nothing but itself is given for the label" number))
                       (%fill-hole! hole (%heap-cons x '()))
                       x)))
                  ((and (%eq? c #\#) (%cdr entry))
                   (let ((x (%through-holes (%cdr entry))))
                     (when (and (%hole? x) (not %patches)) (set! %patches '()))
                     x))
                  (else (%read-error "undefined or malformed label:" number))))))))

(define (%read-sharp port)
  (cond ((%take-if #\( port) (%note-made (list->vector (%read-items port %parenthesis #f))))
        ((%take-if #\\ port) (%read-character port))
        ((%take-if #\| port) (%skip-block-comment port) (%read-token port))
        ((%take-if #\; port) (%read-datum port) (%read-token port))
        ((%char-between? (%look-char port) #\0 #\9) (%read-label port))
        (else
         (let ((word (string-foldcase (%gathered-string (%gather-word port (%gather! 0 #\#))))))
           (cond ((or (string=? word "#t") (string=? word "#true")) #t)
                 ((or (string=? word "#f") (string=? word "#false")) #f)
                 ((and (string=? word "#u8") (%take-if #\( port))
                  (let ((bytes (%read-items port %parenthesis #f)))
                    (for-each (lambda (x) (unless (%byte? x) (%read-error "a bytevector cannot hold" x))) bytes)
                    (apply bytevector bytes)))
                 ((or (string=? word "#!fold-case") (string=? word "#!no-fold-case"))
                  (%set-port-folds! port (string=? word "#!fold-case"))
                  (%read-token port))
                 (else (or (string->number word) (%read-error "unknown syntax:" word))))))))
