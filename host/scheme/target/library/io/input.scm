;;; Input (R7RS 6.13.2), but for `read`.

(define-inline (eof-object) (%as-immediate IMMEDIATES.eof))
(define-inline (eof-object? x) (%= x IMMEDIATES.eof))

(define (%system-read descriptor bytes start count)
  (%system-call SYSTEM-CALLS.read (%>> descriptor FIXNUM.shift) (%byte-address bytes start) (%>> count FIXNUM.shift)))

;; Adds to the bytes that are waiting, and answers whether there were any to add.
(define (%fill-port! port)
  (and (%port-descriptor port)
       (let ((buffer (%port-buffer port)) (kept (%fx- (%port-limit port) (%port-position port))))
         (%move-bytes! buffer 0 buffer (%port-position port) (%port-limit port))
         (%set-port-position! port 0)
         (%set-port-limit! port kept)
         (let ((count (%system-read (%port-descriptor port) buffer kept (%fx- (%bytevector-length buffer) kept))))
           (when (%fx< count 0) (%file-error 'read count port))
           (%set-port-limit! port (%fx+ kept count))
           (%fx> count 0)))))

(define-inline (%next-byte port advance?)
  (if (or (%fx< (%port-position port) (%port-limit port)) (%cold (%fill-port! port)))
      (let ((at (%port-position port)))
        (when advance? (%set-port-position! port (%fx+ at 1)))
        (%byte-ref (%port-buffer port) at))
      (eof-object)))

(define (%take-byte port) (%next-byte port #t))

(define (%decode-next port advance?)
  (let ((first (%next-byte port #f)))
    (cond ((eof-object? first) first)
          ((and (%fx> (%fx+ (%port-position port) (%leading-ones first)) (%port-limit port)) (%fill-port! port))
           (%decode-next port advance?))
          (else
           (let ((c (%decode (%port-buffer port) (%port-position port) (%port-limit port))))
             (when advance? (%set-port-position! port (%fx+ (%port-position port) (%decoded-width c))))
             (or c #\xfffd))))))

(define-inline (%next-char port advance?)
  (let* ((at (%port-position port))
         (byte (if (%fx< at (%port-limit port)) (%raw-byte (%port-buffer port) at) (%copy #x80))))
    (cond ((%< byte #x80)
           (when advance? (%set-port-position! port (%fx+ at 1)))
           (%code->char byte))
          (else (%cold (%decode-next port advance?))))))

(define (%take-char port) (%declare new-result) (%next-char port #t))
(define (%look-char port) (%declare new-result) (%next-char port #f))
(define (%take-if c port) (and (%eq? (%look-char port) c) (%take-char port)))

;; Text of unknown length is gathered in one string, which is used again and again.
(define %gathered (%heap-string 15 'read))

;; Puts a character after the first so many, and gives their new number.
(define (%gather! count c)
  (%declare new-result)
  (when (%fx= count (%string-length %gathered))
    (%cold (let ((longer (%heap-string (%fx+ (%fx+ count count) 1) 'read)))
             (%move-codes! longer 0 %gathered 0 count)
             (set! %gathered longer))))
  (%string-set! %gathered count c)
  (%fx+ count 1))

(define-inline (%gathered-string count) (%string-head %gathered count))

(define (%take-line port)
  (let next ((count 0))
    (let ((c (%take-char port)))
      (cond ((and (eof-object? c) (%fx= count 0)) c)
            ((or (eof-object? c) (%eq? c #\newline)) (%gathered-string count))
            ((%eq? c #\return) (%take-if #\newline port) (%gathered-string count))
            (else (next (%gather! count c)))))))

(define (%take-string most port)
  (check 'read-string (%count? most) "a length")
  (let next ((count 0))
    (let ((c (and (%fx< count most) (%take-char port))))
      (cond ((char? c) (next (%gather! count c)))
            ((and c (%fx= count 0)) c)
            (else (%gathered-string count))))))

(define (%take-bytevector most port)
  (check 'read-bytevector (%count? most) "a length")
  (let ((bytes (open-output-bytevector)))
    (let next ((count 0))
      (let ((byte (and (%fx< count most) (%take-byte port))))
        (cond ((%fixnum? byte) (%put-byte byte bytes) (next (%fx+ count 1)))
              ((and byte (%fx= count 0)) byte)
              (else (get-output-bytevector bytes)))))))

;; Defines a procedure whose last argument is an optional input port.
(define-syntax define-input
  (syntax-rules ()
    ((_ (name parameter ...) port body)
     (define name
       (case-lambda
         ((parameter ...) (let ((port (%current-source 'name))) body))
         ((parameter ... port) (%source port 'name) body))))))

(define-input (read-char) port (%next-char port #t))
(define-input (peek-char) port (%next-char port #f))
(define-input (read-u8) port (%next-byte port #t))
(define-input (peek-u8) port (%next-byte port #f))
(define-input (read-line) port (%take-line port))
(define-input (read-string most) port (%take-string most port))
(define-input (read-bytevector most) port (%take-bytevector most port))
(define-input (read) port (%read port))

;; The machine's clock stands still while it waits for input, so no read ever keeps the program waiting.
(define-input (char-ready?) port #t)
(define-input (u8-ready?) port #t)

(define-transfer (read-bytevector! bytes port start end)
  (bytevector? "a bytevector" %bytevector-length) (%current-source %source)
  (let next ((i start))
    (let ((byte (and (%fx< i end) (%take-byte port))))
      (cond ((%fixnum? byte) (%byte-set! bytes i byte) (next (%fx+ i 1)))
            ((and byte (%fx= i start)) byte)
            (else (%fx- i start))))))
