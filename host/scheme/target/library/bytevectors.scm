;;; Bytevectors (R7RS 6.9), and what they share with strings.

(define-inline (bytevector? x) (%type? x TYPES.bytevector))
(define-inline (%byte? x) (and (%fixnum? x) (%fxu<= x 255)))

(define-inline (%bytevector-length b) (%as-fixnum (%<< (%payload b TAGS.other) FIXNUM.shift)))
(define-inline (%raw-byte b i) (%byte-field b TAGS.other WORD-BYTES (%u>> i FIXNUM.shift)))
(define-inline (%set-raw-byte! b i word) (%set-byte-field! b TAGS.other WORD-BYTES word (%u>> i FIXNUM.shift)))
(define-inline (%byte-ref b i) (%as-fixnum (%<< (%raw-byte b i) FIXNUM.shift)))
(define-inline (%byte-set! b i byte) (%set-raw-byte! b i (%u>> byte FIXNUM.shift)))

;; An unfilled raw object. One of up to 60 bytes starts in the frame, and so does any of constant
;; length that fits. Nothing scans its contents, so a call may fill it.
(define-syntax %new-raw
  (syntax-rules ()
    ((_ type length payload in-heap)
     (if (and (%constant? length) (%fx>= length 0))
         (%lazily (object TAGS.other type payload payload) #f in-heap)
         (%lazily (object TAGS.other type payload 60) #f in-heap)))))

(define (%heap-bytevector length who)
  (%declare new-result)
  (%check-length length 1 who)
  (%allocate TAGS.other TYPES.bytevector (%u>> length FIXNUM.shift)))

(define-inline (%new-bytevector length who)
  (%new-raw TYPES.bytevector length (%u>> length FIXNUM.shift) (%heap-bytevector length who)))

(define-inline (bytevector-length b)
  (check 'bytevector-length (bytevector? b) "a bytevector")
  (%bytevector-length b))

(define-inline (%byte-index? b i)
  (and (bytevector? b) (%fixnum? i) (%u< (%u>> i FIXNUM.shift) (%payload b TAGS.other))))

(define-failure (%bad-byte-index b i who)
  (check who (bytevector? b) "a bytevector")
  (%bad-index b i who))

(define-inline (bytevector-u8-ref b i)
  (if (%byte-index? b i) (%byte-ref b i) (%bad-byte-index b i 'bytevector-u8-ref)))

(define-inline (bytevector-u8-set! b i byte)
  (check 'bytevector-u8-set! (%byte? byte) "a byte")
  (if (%byte-index? b i) (%byte-set! b i byte) (%bad-byte-index b i 'bytevector-u8-set!)))

;; The last word may run into the padding.
(define (%fill-words! object fill)
  (let ((word (if (char? fill) (%u>> fill CHARACTER.shift) (%* (%u>> fill FIXNUM.shift) #x01010101))))
    (do ((i (%as-fixnum (%and (%+ (%payload object TAGS.other) 3) -4)) (%fx- i 1))) ((%fx= i 0))
      (%set-raw-field! object TAGS.other 0 word i))))

(define make-bytevector
  (case-lambda
    ((length) (%declare inline) (make-bytevector length 0))
    ((length fill)
     (%declare inline)
     (check 'make-bytevector (%fixnum? length) "a length")
     (check 'make-bytevector (%byte? fill) "a byte")
     (let ((b (%new-bytevector length 'make-bytevector)))
       (%fill-words! b fill)
       b))))

(define (%store-bytes! b bytes)
  (do ((rest bytes (%cdr rest)) (i 0 (%fx+ i 1))) ((null? rest))
    (let ((byte (%car rest)))
      (check 'bytevector (%byte? byte) "a byte")
      (%byte-set! b i byte))))

(define-inline (bytevector . bytes)
  (let ((b (%new-bytevector (length bytes) 'bytevector)))
    (%store-bytes! b bytes)
    b))

;; The ranges may overlap.
(define-inline (%move-elements! to at from start end ref set)
  (let ((shift (%fx- at start)))
    (if (and (%fx> shift 0) (%eq? to from))
        (do ((i (%fx- end 1) (%fx- i 1))) ((%fx< i start))
          (set to (%fx+ i shift) (ref from i)))
        (do ((i start (%fx+ i 1))) ((%fx= i end))
          (set to (%fx+ i shift) (ref from i))))))

(define (%move-bytes! to at from start end)
  (%move-elements! to at from start end %raw-byte %set-raw-byte!))

(define (%copy-bytes b start end who)
  (let ((copy (%heap-bytevector (%fx- end start) who)))
    (%move-bytes! copy 0 b start end)
    copy))

(define-ranged (bytevector-copy b) (b bytevector? "a bytevector" %bytevector-length) (start end)
  (%copy-bytes b start end 'bytevector-copy))

(define-ranged (bytevector-copy! to at from) (from bytevector? "a bytevector" %bytevector-length) (start end)
  (check 'bytevector-copy! (bytevector? to) "a bytevector")
  (unless (and (%count? at) (%fx<= at (%fx- (%bytevector-length to) (%fx- end start))))
    (%bad-index to at 'bytevector-copy!))
  (%move-bytes! to at from start end))

(define (bytevector-append . parts)
  (let join ((rest parts) (at 0))
    (if (null? rest)
        (%heap-bytevector at 'bytevector-append)
        (let ((part (%car rest)))
          (check 'bytevector-append (bytevector? part) "a bytevector")
          (let ((whole (join (%cdr rest) (+ at (%bytevector-length part)))))
            (%move-bytes! whole at part 0 (%bytevector-length part))
            whole)))))
