;; An archiver. It packs each file by Welch's LZW, with codes that grow from 9 to 10 bits, and then unpacks it again
;; to verify its Adler checksum.

(import (scheme base) (scheme write))
(cond-expand (flophouse (import (only (flophouse) measured))) (else (define measured values)))

(define first-free-code 256)
(define code-limit 1024)

;; The bits that are needed for any code below the count.
(define (code-width count)
  (do ((width 9 (+ width 1)) (reach 512 (* reach 2))) ((<= count reach) width)))

;;; Streams of bits, lowest first. The buffer holds a number below `scale`, which is a power of two.

(define-record-type bits (make-bits port buffer scale) bits?
  (port bits-port)
  (buffer bits-buffer set-bits-buffer!)
  (scale bits-scale set-bits-scale!))

(define (open-bits port) (make-bits port 0 1))

(define (push-bits! bits value range)
  (set-bits-buffer! bits (+ (bits-buffer bits) (* value (bits-scale bits))))
  (set-bits-scale! bits (* (bits-scale bits) range)))

(define (pop-bits! bits range)
  (let ((value (remainder (bits-buffer bits) range)))
    (set-bits-buffer! bits (quotient (bits-buffer bits) range))
    (set-bits-scale! bits (quotient (bits-scale bits) range))
    value))

(define (write-code! bits code width)
  (push-bits! bits code (expt 2 width))
  (do () ((< (bits-scale bits) 256))
    (write-u8 (pop-bits! bits 256) (bits-port bits))))

(define (flush-bits! bits)
  (when (> (bits-scale bits) 1) (write-u8 (bits-buffer bits) (bits-port bits))))

(define (read-code! bits width)
  (let ((range (expt 2 width)))
    (do () ((>= (bits-scale bits) range) (pop-bits! bits range))
      (push-bits! bits (read-u8 (bits-port bits)) 256))))

;;; A hash table with integer keys and chained buckets

(define (make-table) (make-vector 509 '()))

(define (table-ref table key)
  (let ((entry (assv key (vector-ref table (remainder key (vector-length table))))))
    (and entry (cdr entry))))

(define (table-add! table key value)
  (let ((bucket (remainder key (vector-length table))))
    (vector-set! table bucket (cons (cons key value) (vector-ref table bucket)))))

;;; Packing. The dictionary maps a known string's code, and one more byte, to the code of the longer string.

(define (pack data)
  (let ((bits (open-bits (open-output-bytevector)))
        (dictionary (make-table))
        (next-code first-free-code)
        (current (bytevector-u8-ref data 0)))
    (do ((i 1 (+ i 1))) ((= i (bytevector-length data)))
      (let* ((byte (bytevector-u8-ref data i))
             (key (+ (* current 256) byte))
             (longer (table-ref dictionary key)))
        (cond (longer (set! current longer))
              (else (write-code! bits current (code-width next-code))
                    (when (< next-code code-limit)
                      (table-add! dictionary key next-code)
                      (set! next-code (+ next-code 1)))
                    (set! current byte)))))
    (write-code! bits current (code-width next-code))
    (flush-bits! bits)
    (get-output-bytevector (bits-port bits))))

;;; Unpacking. Each string has been written before, so the dictionary need only say where.

(define (unpack packed size)
  (let ((bits (open-bits (open-input-bytevector packed)))
        (data (make-bytevector size))
        (starts (make-vector code-limit 0))
        (lengths (make-vector code-limit 0))
        (next-code first-free-code)
        (end 0))
    (define (emit! byte)
      (bytevector-u8-set! data end byte)
      (set! end (+ end 1)))
    (do () ((= end size) data)
      (let ((code (read-code! bits (code-width next-code))) (start end))
        ;; A byte at a time, since the newest string ends with the first byte of this one.
        (if (< code first-free-code)
            (emit! code)
            (do ((i 0 (+ i 1))) ((= i (vector-ref lengths code)))
              (emit! (bytevector-u8-ref data (+ (vector-ref starts code) i)))))
        (when (< next-code code-limit)
          (vector-set! starts next-code start)
          (vector-set! lengths next-code (+ (- end start) 1))
          (set! next-code (+ next-code 1)))))))

;; The two halves of Adler-32.
(define (checksum data)
  (let ((low 1) (high 0))
    (do ((i 0 (+ i 1))) ((= i (bytevector-length data)) (list high low))
      (set! low (remainder (+ low (bytevector-u8-ref data i)) 65521))
      (set! high (remainder (+ high low) 65521)))))

(define (archive files)
  (let ((before 0) (after 0) (digest 0))
    (for-each (lambda (data)
                (let ((packed (pack data)))
                  (unless (equal? (checksum (unpack packed (bytevector-length data))) (checksum data))
                    (error "the archive is damaged"))
                  (set! before (+ before (bytevector-length data)))
                  (set! after (+ after (bytevector-length packed)))
                  (set! digest (remainder (apply + (* digest 31) (checksum packed)) 1000003))))
              files)
    `((verified ,(length files)) (bytes ,before) (packed ,after) (digest ,digest))))

;;; Some web server logs to pack

(define seed 1)

(define (random limit)
  (set! seed (modulo (* seed 171) 30269))
  (modulo seed limit))

(define (pick choices) (vector-ref choices (random (vector-length choices))))

(define (sample-log lines)
  (let ((port (open-output-string)))
    (define (put . items) (for-each (lambda (item) (display item port)) items))
    (do ((line 0 (+ line 1))) ((= line lines) (string->utf8 (get-output-string port)))
      (put "192.0.2." (random 30))
      (put " " (pick '#("GET" "GET" "GET" "POST" "HEAD")))
      (put " /" (pick '#("index.html" "images/logo.png" "search?q=scheme" "basket" "docs/install.html")))
      (put " " (pick '#(200 200 200 304 404)))
      (put " " (random 5000) "\n"))))

(define files (do ((count 0 (+ count 1)) (logs '() (cons (sample-log (+ 15 (random 20))) logs))) ((= count 5) logs)))

(write (measured (archive files)))
(newline)
