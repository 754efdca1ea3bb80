;;; Strings (R7RS 6.7). A string has one word for each code point.

(define-inline (string? x) (%type? x TYPES.string))

(define-inline (%string-length s) (%as-fixnum (%payload s TAGS.other)))
(define-inline (%code-ref s i) (%raw-field s TAGS.other WORD-BYTES i))
(define-inline (%code-set! s i word) (%set-raw-field! s TAGS.other WORD-BYTES word i))
(define-inline (%string-ref s i) (%code->char (%code-ref s i)))
(define-inline (%string-set! s i c) (%code-set! s i (%u>> c CHARACTER.shift)))

(define-failure (%not-a-string x who) (%wrong-type who "a string" x))
(define-inline (%checked-length s who) (if (string? s) (%string-length s) (%not-a-string s who)))
(define-inline (string-length s) (%checked-length s 'string-length))

(define-inline (%string-index? s i) (and (string? s) (%fixnum? i) (%fxu< i (%string-length s))))

(define-failure (%bad-string-index s i who)
  (%checked-length s who)
  (%bad-index s i who))

(define-inline (string-ref s i)
  (if (%string-index? s i) (%string-ref s i) (%bad-string-index s i 'string-ref)))

(define-inline (string-set! s i c)
  (%checked-char c 'string-set!)
  (if (%string-index? s i) (%string-set! s i c) (%bad-string-index s i 'string-set!)))

;;; A new string is made inline, so that it can start in the caller's frame, and is filled by a call.

(define (%heap-string length who)
  (%declare new-result)
  (%check-length length WORD-BYTES who)
  (%allocate TAGS.other TYPES.string length))

(define-inline (%new-string length who) (%new-raw TYPES.string length length (%heap-string length who)))

(define make-string
  (case-lambda
    ((length) (%declare inline) (make-string length #\space))
    ((length fill)
     (%declare inline)
     (check 'make-string (%fixnum? length) "a length")
     (%checked-char fill 'make-string)
     (let ((s (%new-string length 'make-string)))
       (%fill-words! s fill)
       s))))

(define (%store-characters! s characters who)
  (do ((rest characters (%cdr rest)) (i 0 (%fx+ i 1))) ((null? rest))
    (%string-set! s i (%checked-char (%car rest) who))))

(define string
  (case-lambda
    ((c)
     (%declare inline)
     (%checked-char c 'string)
     (%make-raw TYPES.string (%u>> c CHARACTER.shift)))
    (characters
     (%declare inline)
     (let ((s (%new-string (length characters) 'string)))
       (%store-characters! s characters 'string)
       s))))

(define (%list->string characters who)
  (%declare new-result)
  (let ((s (%heap-string (or (%length characters) (%not-a-list characters who)) who)))
    (%store-characters! s characters who)
    s))

(define-inline (list->string characters) (%list->string characters 'list->string))

(define (%move-codes! to at from start end) (%move-elements! to at from start end %code-ref %code-set!))

(define-inline (%substring s start end who)
  (unless (and (string? s) (%fixnums? start end) (%fxu<= end (%string-length s)) (%fxu<= start end))
    (%bad-substring s start end who))
  (let ((copy (%new-string (%fx- end start) who)))
    (%move-codes! copy 0 s start end)
    copy))

(define-failure (%bad-substring s start end who)
  (let ((length (%checked-length s who)))
    (%bad-index s (if (and (%fixnum? end) (%fxu<= end length)) start end) who)))

(define-inline (substring s start end) (%substring s start end 'substring))

(define string-copy
  (case-lambda
    ((s) (%declare inline) (string-copy s 0))
    ((s start) (%declare inline) (string-copy s start (%checked-length s 'string-copy)))
    ((s start end) (%declare inline) (%substring s start end 'string-copy))))

;; The first characters of a string, in the heap.
(define (%string-head s length)
  (%declare new-result)
  (let ((copy (%heap-string length 'string)))
    (%move-codes! copy 0 s 0 length)
    copy))

;; A sum too large for a string stays too large, and stays a fixnum.
(define (%total-length strings)
  (%declare new-result)
  (do ((rest strings (%cdr rest))
       (sum 0 (%fx+ sum (%checked-length (%car rest) 'string-append))))
      ((or (null? rest) (%fx> sum HEADER.max-bytes)) sum)))

(define (%store-strings! whole strings)
  (let store ((rest strings) (at 0))
    (when (pair? rest)
      (let ((length (%string-length (%car rest))))
        (%move-codes! whole at (%car rest) 0 length)
        (store (%cdr rest) (%fx+ at length))))))

(define (%store-both! whole a b)
  (%move-codes! whole 0 a 0 (%string-length a))
  (%move-codes! whole (%string-length a) b 0 (%string-length b)))

(define string-append
  (case-lambda
    ((a b)
     (%declare inline)
     (let ((whole (%new-string (%fx+ (%checked-length a 'string-append) (%checked-length b 'string-append))
                               'string-append)))
       (%store-both! whole a b)
       whole))
    (strings
     (%declare inline)
     (let ((whole (%new-string (%total-length strings) 'string-append)))
       (%store-strings! whole strings)
       whole))))

(define-ranged (string-copy! to at from) (from string? "a string" %string-length) (start end)
  (let ((room (%checked-length to 'string-copy!)))
    (unless (and (%count? at) (%fx<= at (%fx- room (%fx- end start)))) (%bad-index to at 'string-copy!))
    (%move-codes! to at from start end)))

(define-ranged (string-fill! s c) (s string? "a string" %string-length) (start end)
  (%checked-char c 'string-fill!)
  (do ((i start (%fx+ i 1))) ((%fx= i end))
    (%string-set! s i c)))

(define-ranged (string->list s) (s string? "a string" %string-length) (start end)
  (do ((i end (%fx- i 1)) (result '() (%heap-cons (%string-ref s (%fx- i 1)) result)))
      ((%fx= i start) result)))

(define-ranged (string->vector s) (s string? "a string" %string-length) (start end)
  (let ((v (%make-vector (%fx- end start) 0 'string->vector)))
    (do ((i start (%fx+ i 1))) ((%fx= i end) v)
      (%vector-set! v (%fx- i start) (%string-ref s i)))))

(define-ranged (vector->string v) (v vector? "a vector" %vector-length) (start end)
  (let ((s (%heap-string (%fx- end start) 'vector->string)))
    (do ((i start (%fx+ i 1))) ((%fx= i end) s)
      (%string-set! s (%fx- i start) (%checked-char (%vector-ref v i) 'vector->string)))))

;; A fixnum with the sign of a - b.
(define (%compare-strings a b who)
  (%declare new-result)
  (let* ((excess (%fx- (%checked-length a who) (%checked-length b who)))
         (end (%string-length (if (%fx< excess 0) a b))))
    (let compare ((i 0))
      (if (%fx= i end)
          excess
          (let ((difference (%- (%code-ref a i) (%code-ref b i))))
            (if (%= difference 0) (compare (%fx+ i 1)) (%as-fixnum (%<< difference FIXNUM.shift))))))))

(define-syntax %by-length-and-codes
  (syntax-rules ()
    ((_ test a b who) (and (test (%checked-length a who) (%checked-length b who)) (%same-bytes? a b 0)))))

(define-syntax %by-codes
  (syntax-rules ()
    ((_ test a b who) (test (%compare-strings a b who) 0))))

(define-orderings %by-length-and-codes (string=? %=))
(define-orderings %by-codes (string<? %<) (string>? %>) (string<=? %<=) (string>=? %>=))

(define (%strings->lists strings who)
  (map (lambda (s) (string->list s 0 (%checked-length s who))) strings))

(define (string-map f s . others)
  (%list->string (apply map f (%strings->lists (cons s others) 'string-map)) 'string-map))

(define string-for-each
  (case-lambda
    ((f s)
     (let ((end (%checked-length s 'string-for-each)))
       (do ((i 0 (%fx+ i 1))) ((%fx= i end))
         (f (%string-ref s i)))))
    ((f s . others) (apply for-each f (%strings->lists (cons s others) 'string-for-each)))))
