;;; Output (R7RS 6.13.3). Each standard procedure ends by flushing standard output or standard error,
;;; so a program that is stopped loses nothing.

;; Where a system call finds a byte of a bytevector, which must not be on the stack.
(define-inline (%byte-address bytes i) (%+ (%+ bytes (%- WORD-BYTES TAGS.other)) (%u>> i FIXNUM.shift)))

(define (%system-write descriptor bytes start count)
  (%system-call SYSTEM-CALLS.write (%>> descriptor FIXNUM.shift) (%byte-address bytes start) (%>> count FIXNUM.shift)))

(define (%flush-port! port)
  (let ((end (%port-position port)))
    (%set-port-position! port 0)
    (let next ((start 0))
      (when (%fx< start end)
        (let ((count (%system-write (%port-descriptor port) (%port-buffer port) start (%fx- end start))))
          (if (%fx> count 0) (next (%fx+ start count)) (%write-failed port count)))))))

;; A standard stream that fails leaves nowhere to say so.
(define-inline (%write-failed port code)
  (%if-reachable %open-output-file (when (%file-port? port) (%file-error 'write code port)) #f))

;; Leaves room for at least 32 bytes.
(define (%make-room! port)
  (%if-reachable %open-output-bytes
                 (if (%port-descriptor port) (%flush-port! port) (%grow-buffer! port))
                 (%flush-port! port)))

(define-inline (%need-room! port count)
  (when (%fx> (%fx+ (%port-position port) count) (%port-limit port)) (%cold (%make-room! port))))

(define-inline (%end-output port)
  (when (or (%= port %stdout) (%= port %stderr)) (%flush-port! port)))

(define (%put-byte byte port)
  (%need-room! port 1)
  (let ((at (%port-position port)))
    (%byte-set! (%port-buffer port) at byte)
    (%set-port-position! port (%fx+ at 1))))

(define-inline (%put-ascii c port) (%put-byte (%char->integer c) port))

(define (%put-char c port)
  (cond ((%ascii? c) (%put-ascii c port))
        (else (%need-room! port 4)
              (%set-port-position! port (%encode! c (%port-buffer port) (%port-position port))))))

(define (%put-substring s start end port)
  (let* ((buffer (%port-buffer port))
         (room (%fx- (%port-limit port) (%port-position port)))
         (stop (if (%fx< room (%fx- end start)) (%fx+ start room) end)))
    (let next ((i start) (to (%byte-address buffer (%port-position port))))
      (let ((code (if (%fx< i stop) (%code-ref s i) (%copy #x80))))
        (cond ((%< code #x80)
               (%store-byte! to 0 code)
               (next (%fx+ i 1) (%+ to 1)))
              (else
               (%set-port-position! port (%fx+ (%port-position port) (%fx- i start)))
               (when (%fx< i end)
                 (%cold (begin (%put-char (%string-ref s i) port) (%put-substring s (%fx+ i 1) end port))))))))))

(define (%put-string s port) (%put-substring s 0 (%string-length s) port))

(define (%put-bytes bytes start end port)
  (do ((i start (%fx+ i 1))) ((%fx= i end))
    (%put-byte (%byte-ref bytes i) port)))

;; The multiplier is 2^35 / 10, rounded up.
(define-inline (%tenth word) (%u>> (%*high word #xcccccccd) 3))

(define (%put-fixnum n port)
  (%need-room! port 10)
  (let ((buffer (%port-buffer port)) (start (%port-position port)))
    (when (%fx< n 0) (%byte-set! buffer start (%char->integer #\-)))
    (let ((magnitude (%u>> (if (%fx< n 0) (%fx- 0 n) n) FIXNUM.shift)))
      (let count ((last (if (%fx< n 0) (%fx+ start 1) start)) (power (%copy 10)))
        (if (%<= power magnitude)
            (count (%fx+ last 1) (%* power 10))
            (let store ((at last) (rest magnitude))
              (let ((tens (%tenth rest)))
                (%set-raw-byte! buffer at (%+ (%- rest (%* tens 10)) 48))
                (if (%= tens 0) (%set-port-position! port (%fx+ last 1)) (store (%fx- at 1) tens)))))))))

;; Defines a procedure whose last argument is an optional output port.
(define-syntax define-output
  (syntax-rules ()
    ((_ (name parameter ...) port body ...)
     (define name
       (case-lambda
         ((parameter ...) (let ((port (%current-sink 'name))) body ... (%end-output port)))
         ((parameter ... port) (%sink port 'name) body ... (%end-output port)))))))

(define-output (newline) port (%put-ascii #\newline port))
(define-output (write-char c) port (%put-char (%checked-char c 'write-char) port))
(define-output (write-u8 byte) port (check 'write-u8 (%byte? byte) "a byte") (%put-byte byte port))
(define-output (flush-output-port) port (when (%port-descriptor port) (%flush-port! port)))
(define flush-output flush-output-port)

(define-output (display x) port (%print x port #f (%cycle-labels x)))
(define-output (write x) port (%print x port #t (%cycle-labels x)))
(define-output (write-shared x) port (%print x port #t (%find-labels x #t)))
(define-output (write-simple x) port (%print x port #t #f))

(define-transfer (write-string s port start end) (string? "a string" %string-length) (%current-sink %sink)
  (%put-substring s start end port)
  (%end-output port))

(define-transfer (write-bytevector bytes port start end)
  (bytevector? "a bytevector" %bytevector-length) (%current-sink %sink)
  (%put-bytes bytes start end port)
  (%end-output port))
