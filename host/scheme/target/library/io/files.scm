;;; Files (R7RS 6.13.1 and 6.14).

(define (%system-open path flags)
  (%system-call SYSTEM-CALLS.open (%byte-address path 0) (%>> flags FIXNUM.shift) #o666))
(define (%system-close descriptor) (%system-call SYSTEM-CALLS.close (%>> descriptor FIXNUM.shift)))
(define (%system-unlink path) (%system-call SYSTEM-CALLS.unlink (%byte-address path 0)))
(define (%system-access path) (%system-call SYSTEM-CALLS.access (%byte-address path 0) 0))

;; The code is a system call's result: the error's number, negated.
(define-failure (%file-error who code subject)
  (let* ((number (%fx- 0 code))
         (reason (cond ((%fx= number ERRNO.enoent) '("no such file or folder:"))
                       ((%fx= number ERRNO.eacces) '("permission denied:"))
                       ((%fx= number ERRNO.eisdir) '("a folder, not a file:"))
                       ((%fx= number ERRNO.emfile) '("too many open files:"))
                       ((%fx= number ERRNO.enospc) '("no space left on the device:"))
                       ((%fx= number ERRNO.einval) '("not a valid name:"))
                       (else (list "Linux error " number ":")))))
    (%signal 'file (cons who (cons ": " reason)) (list subject))))

;; A name as Linux takes it, which ends at its first zero.
(define (%path name who)
  (do ((i (%checked-length name who) (%fx- i 1))) ((%fx= i 0))
    (when (%= (%code-ref name (%fx- i 1)) 0) (%file-error who (%fx- 0 ERRNO.einval) name)))
  (string->utf8 (string-append name "\x0;")))

(define (file-exists? name) (%fx= (%system-access (%path name 'file-exists?)) 0))

(define (delete-file name)
  (let ((code (%system-unlink (%path name 'delete-file))))
    (when (%fx< code 0) (%file-error 'delete-file code name))))

;; With its header, a buffer fills 512 bytes.
(define %file-buffer-bytes 508)

(define (%open-file name flags type limit binary? who)
  (let ((descriptor (%system-open (%path name who) flags)))
    (when (%fx< descriptor 0) (%file-error who descriptor name))
    (%make-port type (%heap-bytevector %file-buffer-bytes who) limit descriptor binary?)))

;; The standard descriptors are never closed, so no file gets one.
(define-inline (%file-port? port) (and (%port-descriptor port) (%fx> (%port-descriptor port) 2)))

;; The output files that are open.
(define %output-files '())

(define (%open-input-file name binary? who) (%open-file name OPEN-FLAGS.o_rdonly %input-port 0 binary? who))

(define (%open-output-file name binary? who)
  (let* ((flags (%fx+ OPEN-FLAGS.o_wronly (%fx+ OPEN-FLAGS.o_creat OPEN-FLAGS.o_trunc)))
         (port (%open-file name flags %output-port %file-buffer-bytes binary? who)))
    (set! %output-files (%heap-cons port %output-files))
    port))

(define (%close-file port)
  (when (output-port? port)
    (set! %output-files
          (let remove ((rest %output-files))
            (if (%eq? (%car rest) port) (%cdr rest) (%heap-cons (%car rest) (remove (%cdr rest))))))
    (%flush-port! port))
  (%system-close (%port-descriptor port)))

(define (open-input-file name) (%open-input-file name #f 'open-input-file))
(define (open-binary-input-file name) (%open-input-file name #t 'open-binary-input-file))
(define (open-output-file name) (%open-output-file name #f 'open-output-file))
(define (open-binary-output-file name) (%open-output-file name #t 'open-binary-output-file))

(define (call-with-input-file name procedure)
  (call-with-port (%open-input-file name #f 'call-with-input-file) procedure))

(define (call-with-output-file name procedure)
  (call-with-port (%open-output-file name #f 'call-with-output-file) procedure))

(define (with-input-from-file name thunk)
  (call-with-port (%open-input-file name #f 'with-input-from-file)
                  (lambda (port) (parameterize ((current-input-port port)) (thunk)))))

(define (with-output-to-file name thunk)
  (call-with-port (%open-output-file name #f 'with-output-to-file)
                  (lambda (port) (parameterize ((current-output-port port)) (thunk)))))
