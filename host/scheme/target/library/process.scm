;;; The process and its end (R7RS 6.14).

(define-failure (%system-exit status) (%system-call SYSTEM-CALLS.exit (%>> status FIXNUM.shift)))

;; A file that fails to close is off the list before the report of that comes back here.
(define-failure (%exit status)
  (%if-reachable %open-output-file (do () ((null? %output-files)) (%close-file (%car %output-files))) #f)
  (%system-exit status))

(define-failure (%finish) (%exit 0))

(define emergency-exit
  (case-lambda
    (() (%exit 0))
    ((status) (%exit (cond ((%fixnum? status) status) ((%eq? status #t) 0) (else 1))))))

(define exit
  (case-lambda
    (() (exit 0))
    ((status)
     (%if-reachable dynamic-wind (%rewind! '()) #f)
     (emergency-exit status))))

;;; Linux starts a process with argc, then the addresses of the arguments and of the environment's
;;; strings, each list ending in zero. The address of a word passes for a fixnum.

(define-inline (%process-start) (%as-fixnum (%load RUNTIME-WORDS.process-stack 0)))

(define-inline (%process-byte slot i) (%load-byte (%load slot 0) (%u>> i FIXNUM.shift)))

(define (%process-strings slot)
  (if (%= (%load slot 0) 0)
      '()
      (let* ((size (do ((i 0 (%fx+ i 1))) ((%= (%process-byte slot i) 0) i)))
             (bytes (%heap-bytevector size 'command-line)))
        (do ((i 0 (%fx+ i 1))) ((%fx= i size))
          (%set-raw-byte! bytes i (%process-byte slot i)))
        (let ((first (utf8->string bytes)))
          (%heap-cons first (%process-strings (%fx+ slot 1)))))))

(define (command-line) (%process-strings (%fx+ (%process-start) 1)))

(define (get-environment-variables)
  (map (lambda (s)
         (let ((end (%string-length s)))
           (let find ((i 0))
             (cond ((%fx= i end) (cons s ""))
                   ((%eq? (%string-ref s i) #\=) (cons (%string-head s i) (substring s (%fx+ i 1) end)))
                   (else (find (%fx+ i 1)))))))
       (%process-strings (%as-fixnum (%+ (%fx+ (%process-start) 2) (%<< (%load (%process-start) 0) 2))))))

(define (get-environment-variable name)
  (%checked-length name 'get-environment-variable)
  (let ((entry (assoc name (get-environment-variables))))
    (and entry (%cdr entry))))

(define (features) (list-copy (%features)))
