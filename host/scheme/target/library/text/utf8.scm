;;; UTF-8, for ports and for bytevectors (R7RS 6.9). A byte that starts no valid sequence reads as U+FFFD.

(define-inline (%utf8-width c) (cond ((%ascii? c) 1) ((%<= c #\x7ff) 2) ((%<= c #\xffff) 3) (else 4)))

;; Gives the index after the character.
(define (%encode! c bytes at)
  (%declare new-result)
  (let ((width (%utf8-width c)))
    (let store ((i (%fx+ at (%fx- width 1))) (code (%u>> c CHARACTER.shift)))
      (cond ((%fx> i at)
             (%set-raw-byte! bytes i (%or #x80 (%and code #x3f)))
             (store (%fx- i 1) (%u>> code 6)))
            (else
             (%set-raw-byte! bytes i (if (%fx= width 1) code (%or code (%u>> #xf00 (%u>> width FIXNUM.shift)))))
             (%fx+ at width))))))

;; The length of the sequence that a byte past ASCII announces.
(define-inline (%leading-ones byte) (%as-fixnum (%<< (%leading-zeros (%xor (%<< byte 22) -1)) FIXNUM.shift)))

;; The character at an index, or #f if the bytes there are not one.
(define (%decode bytes at end)
  (%declare new-result)
  (let* ((first (%byte-ref bytes at)) (width (%leading-ones first)) (stop (%fx+ at width)))
    (if (%fx= width 0)
        (%integer->char first)
        (and (%fxu<= (%fx- width 2) 2)
             (%fx<= stop end)
             (let gather ((i (%fx+ at 1)) (code (%as-fixnum (%and first (%and (%u>> #x1ff (%u>> width 2)) -4)))))
               (if (%fx< i stop)
                   (let ((bits (%fx- (%byte-ref bytes i) #x80)))
                     (and (%fxu< bits #x40) (gather (%fx+ i 1) (%as-fixnum (%+ (%<< code 6) bits)))))
                   (and (%scalar-value? code)
                        (%fx= (%utf8-width (%integer->char code)) width)
                        (%integer->char code))))))))

(define-inline (%decoded-width c) (if c (%utf8-width c) 1))

(define-ranged (string->utf8 s) (s string? "a string" %string-length) (start end)
  (let ((bytes (do ((i start (%fx+ i 1)) (size 0 (%fx+ size (%utf8-width (%string-ref s i)))))
                   ((%fx= i end) (%heap-bytevector size 'string->utf8)))))
    (let store ((i start) (at 0))
      (if (%fx= i end)
          bytes
          (let ((c (%string-ref s i)))
            (cond ((%ascii? c) (%set-raw-byte! bytes at (%code-ref s i)) (store (%fx+ i 1) (%fx+ at 1)))
                  (else (store (%fx+ i 1) (%encode! c bytes at)))))))))

;; Calls (note index character) for each character, and gives their number.
(define-inline (%decode-all bytes start end note)
  (let next ((at start) (i 0))
    (cond ((%fx= at end) i)
          ((%< (%raw-byte bytes at) #x80)
           (note i (%code->char (%raw-byte bytes at)))
           (next (%fx+ at 1) (%fx+ i 1)))
          (else
           (let ((c (%cold (%decode bytes at end))))
             (note i (or c #\xfffd))
             (next (%fx+ at (%decoded-width c)) (%fx+ i 1)))))))

(define-ranged (utf8->string bytes) (bytes bytevector? "a bytevector" %bytevector-length) (start end)
  (let ((s (%heap-string (%decode-all bytes start end (lambda (i c) #f)) 'utf8->string)))
    (%decode-all bytes start end (lambda (i c) (%string-set! s i c)))
    s))
