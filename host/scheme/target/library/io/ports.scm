;;; Ports (R7RS 6.13.1). Each is a record in the heap with a buffer of bytes, and text in it is UTF-8.
;;; Input lies from the position to the limit, and output goes there. A port in memory has no descriptor.

;; A port is never on the stack, and nor is anything in it, so these need no checks.
(define-syntax define-port-field
  (syntax-rules ()
    ((_ offset get set ...)
     (begin (define (get port) (%declare inline) (%as-value (%word-of port offset)))
            (define (set port x) (%declare inline) (%word-of port offset x)) ...))))

(define-port-field 8 %port-buffer)
;; The write barrier must see this one.
(define-inline (%set-port-buffer! port buffer) (%set-field! (%as-value port) TAGS.other 8 (%as-value buffer)))
(define-port-field 12 %port-position %set-port-position!)
(define-port-field 16 %port-limit %set-port-limit!)
(define-port-field 20 %port-descriptor)
(define-port-field 24 %port-open? %set-port-open!)
(define-port-field 28 %port-binary?)
(define-port-field 32 %port-folds? %set-port-folds!)

;; The types name no fields, so a port prints without them.
(define %input-port (%make-record-type 'input-port '()))
(define %output-port (%make-record-type 'output-port '()))

(define (%make-port type buffer limit descriptor binary?)
  (%heap (%record type buffer 0 limit descriptor #t binary? (%if-reachable %folding-case #t #f))))

;; The compiler makes this reachable under --fold-case.
(define %folding-case #t)

(define %stdin (%make-port %input-port (%static-bytes 1024) 0 0 #f))
(define %stdout (%make-port %output-port (%static-bytes 1024) 1024 1 #f))
(define %stderr (%make-port %output-port (%static-bytes 256) 256 2 #f))

(define %input-state (%heap-cons %stdin #f))
(define %output-state (%heap-cons %stdout #f))
(define current-input-port (%make-parameter %input-state))
(define current-output-port (%make-parameter %output-state))
(define current-error-port (%make-parameter (%heap-cons %stderr #f)))

(define-inline (input-port? x) (%record-of? x %input-port))
(define-inline (output-port? x) (%record-of? x %output-port))
(define (port? x) (or (input-port? x) (output-port? x)))
(define (binary-port? x) (and (port? x) (%port-binary? x)))
(define (textual-port? x) (and (port? x) (not (%port-binary? x))))

(define (input-port-open? port)
  (check 'input-port-open? (port? port) "a port")
  (and (input-port? port) (%port-open? port)))

(define (output-port-open? port)
  (check 'output-port-open? (port? port) "a port")
  (and (output-port? port) (%port-open? port)))

;; Bytes and text may go through any port.
(define-inline (%source port who)
  (if (and (input-port? port) (%port-open? port)) port (%wrong-type who "an open input port" port)))
(define-inline (%sink port who)
  (if (and (output-port? port) (%port-open? port)) port (%wrong-type who "an open output port" port)))

;; A program that cannot name a parameter can neither change it nor close its port.
(define-inline (%current-source who) (%if-reachable current-input-port (%source (%car %input-state) who) %stdin))
(define-inline (%current-sink who) (%if-reachable current-output-port (%sink (%car %output-state) who) %stdout))

(define (close-port port)
  (check 'close-port (port? port) "a port")
  (when (%port-open? port)
    (%set-port-open! port #f)
    (%if-reachable %open-file (when (%file-port? port) (%close-file port)) #f)))

(define (close-input-port port)
  (check 'close-input-port (input-port? port) "an input port")
  (close-port port))

(define (close-output-port port)
  (check 'close-output-port (output-port? port) "an output port")
  (close-port port))

(define (call-with-port port procedure)
  (check 'call-with-port (port? port) "a port")
  (let ((result (procedure port)))
    (close-port port)
    result))

;;; Ports in memory.

(define (%open-input-bytes bytes binary?) (%make-port %input-port bytes (%bytevector-length bytes) #f binary?))

(define (open-input-string s)
  (%open-input-bytes (string->utf8 s 0 (%checked-length s 'open-input-string)) #f))

(define (open-input-bytevector bytes)
  (check 'open-input-bytevector (bytevector? bytes) "a bytevector")
  (%open-input-bytes (bytevector-copy bytes) #t))

(define (%open-output-bytes binary?) (%make-port %output-port (%heap-bytevector 31 'port) 31 #f binary?))
(define (open-output-string) (%open-output-bytes #f))
(define (open-output-bytevector) (%open-output-bytes #t))

;; Each size is one less than a power of two, as the largest bytevector's is.
(define (%grow-buffer! port)
  (let* ((limit (%fx+ (%fx+ (%port-limit port) (%port-limit port)) 1))
         (buffer (%heap-bytevector limit 'write)))
    (%move-bytes! buffer 0 (%port-buffer port) 0 (%port-position port))
    (%set-port-buffer! port buffer)
    (%set-port-limit! port limit)))

(define-inline (%accumulates? port) (and (output-port? port) (not (%port-descriptor port))))

(define (get-output-string port)
  (check 'get-output-string (%accumulates? port) "a port from open-output-string")
  (utf8->string (%port-buffer port) 0 (%port-position port)))

(define (get-output-bytevector port)
  (check 'get-output-bytevector (%accumulates? port) "a port from open-output-bytevector")
  (%copy-bytes (%port-buffer port) 0 (%port-position port) 'get-output-bytevector))

(define (call-with-output-string procedure)
  (let ((port (open-output-string)))
    (procedure port)
    (get-output-string port)))

(define (with-output-to-string thunk)
  (call-with-output-string (lambda (port) (parameterize ((current-output-port port)) (thunk)))))
