;;; Reports an error that nothing catches, with its place in the source and the calls that led there.

;; The return addresses in the user's code, youngest first, each with how often it repeats. The first
;; word is the index of the latest of up to 12 entries, which have two words each from word 2 on.
;; Nothing is allocated while the continuation is walked.
(define %trace (%static-bytes 104))

(define-syntax %trace-word
  (syntax-rules ()
    ((_ offset) (%raw-field %trace TAGS.other WORD-BYTES offset))
    ((_ offset word) (%set-raw-field! %trace TAGS.other WORD-BYTES word offset))))

;; Answers whether the walk should go on.
(define-inline (%note-return-address! address)
  (let ((latest (%trace-word 0)))
    (cond ((or (%<= address VECTORS.bottom) (%>= address (%load RUNTIME-WORDS.user-text-end 0))))
          ((%= address (%trace-word latest))
           (%trace-word (%fx+ latest 1) (%fx+ (%trace-word (%fx+ latest 1)) 1))
           (%fx< (%trace-word (%fx+ latest 1)) 1000))
          (else
           (let ((next (%fx+ latest 2)))
             (%trace-word 0 next)
             (%trace-word next address)
             (%trace-word (%fx+ next 1) (%fx+ 0 1))
             (%fx< next 24))))))

;; The offset of the row of the table of places that covers an address, if any does.
(define (%place-of address)
  (let search ((row (%as-fixnum (%- (%load MEMORY-MAP.constants 0) PLACE.bytes))))
    (cond ((%fx< row 0) #f)
          ((%<= (%place-field row PLACE.address) address) row)
          (else (search (%as-fixnum (%- row PLACE.bytes)))))))

(define-syntax %place-field
  (syntax-rules ()
    ((_ row offset) (%as-value (%load (%+ row (%+ WORD-BYTES offset)) MEMORY-MAP.constants)))))

(define (%show-place row port)
  (%write-utf8 (%place-field row PLACE.file) port)
  (%show (list ":" (%place-field row PLACE.line) ":" (%place-field row PLACE.column)) port))

(define (%show pieces port)
  (for-each (lambda (piece) (%print-briefly piece port #f)) pieces))

(define (%write-utf8 bytes port) (%put-bytes bytes 0 (%bytevector-length bytes) port))

(define (%show-backtrace port)
  (do ((entry 2 (%fx+ entry 2))) ((%fx> entry (%trace-word 0)))
    (let ((row (%place-of (%as-fixnum (%trace-word entry))))
          (count (%as-fixnum (%trace-word (%fx+ entry 1)))))
      (%put-string (if (%fx= entry 2) "  in " "  called from ") port)
      (%write-utf8 (%place-field row PLACE.procedure) port)
      (%put-string " at " port)
      (%show-place row port)
      (when (%fx> count 1) (%show (list " (" count (if (%fx< count 1000) " times)" " times or more)")) port))
      (%put-ascii #\newline port))))

(define-failure (%report message irritants)
  (%walk-continuation)
  (let ((port %stderr)
        (row (and (%fx> (%trace-word 0) 0) (%place-of (%as-fixnum (%trace-word 2))))))
    (when row
      (%show-place row port)
      (%put-string ": " port))
    (%show (cons "error: " message) port)
    (for-each (lambda (irritant) (%put-string " " port) (%print-briefly irritant port #t)) irritants)
    (%put-ascii #\newline port)
    (when row
      (%put-string "    " port)
      (%write-utf8 (%place-field row PLACE.text) port)
      (%put-ascii #\newline port))
    (%show-backtrace port)
    (%flush-port! port)
    (%exit 70)))

(define-failure (%report-uncaught condition)
  (if (error-object? condition)
      (%report (%error-message condition) (error-object-irritants condition))
      (%report '("uncaught exception:") (list condition))))

;; The collector has lifted the heap's limit, to leave room for this.
(define-failure (%out-of-memory)
  (%report (list "out of memory: more than " HEAP.usable " bytes, half the heap, are needed at once; "
                 "look for endless recursion, or raise --heap")
           '()))
