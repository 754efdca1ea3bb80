;;; SRFI 69: hashing.
;;;
;;; A record or a procedure is `equal?` only to itself, so all that there is to hash is its address, and a
;;; collection changes that. The digest of a value therefore keeps such parts aside: it is a chain of
;;; them, none on the stack, that ends in a fixnum for all the rest. Most digests are just the fixnum.

;; A multiplication by 2^32 over the golden ratio leaves the best bits at the top.
(define-inline (%scramble word) (%* word #x9e3779b1))

(define-inline (%mix hash word)
  (let ((mixed (%scramble (%xor hash word))))
    (%as-fixnum (%<< (%xor mixed (%u>> mixed 16)) FIXNUM.shift))))

;; Whether `equal?` looks inside an object.
(define-inline (%has-contents? x)
  (and (%pointer? x)
       (or (pair? x) (vector? x) (%type? x HEADER.raw HEADER.raw) (%boxed-number? x))))

;; Only so many pairs and elements count, so that cyclic data has a digest too.
(define %digest-fuel 0)
(define %digest-parts '())

(define (%digest x)
  (set! %digest-fuel 1000)
  (let* ((hash (%mix-value 0 x)) (parts %digest-parts))
    (set! %digest-parts '())
    (if (null? parts) hash (%reverse-onto parts hash 'hash))))

(define-inline (%spend-fuel?)
  (and (%fx> %digest-fuel 0) (begin (set! %digest-fuel (%fx- %digest-fuel 1)) #t)))

(define (%mix-value hash x)
  (%declare new-result)
  (let mix ((hash hash) (x x))
    (cond ((not (%pointer? x)) (%mix hash x))
          ((pair? x) (if (%spend-fuel?) (mix (%mix-value (%fx+ hash 1) (%car x)) (%cdr x)) hash))
          ((vector? x)
           (let next ((hash (%mix hash (%vector-length x))) (i 0))
             (if (and (%fx< i (%vector-length x)) (%spend-fuel?))
                 (next (%mix-value hash (%vector-ref x i)) (%fx+ i 1))
                 hash)))
          ((string? x) (%mix hash (%hash-text x (%string-length x))))
          ((symbol? x) (mix hash (%symbol-name x)))
          ((bytevector? x)
           (do ((i 0 (%fx+ i 1)) (hash hash (%mix hash (%byte-ref x i)))) ((%fx= i (%bytevector-length x)) hash)))
          ((%ratio? x) (mix (%mix-value hash (%field x TAGS.other 8)) (%field x TAGS.other 12)))
          ((%values? x) hash)
          ;; The first word of a number is not part of its value.
          ((%boxed-number? x)
           (do ((i 1 (%fx+ i 1)) (hash hash (%mix hash (%raw-field x TAGS.other WORD-BYTES i))))
               ((%>= i (%payload x TAGS.other)) hash)))
          (else
           (set! %digest-parts (%heap-cons (%evict x) %digest-parts))
           hash))))

;;; A program can keep what these procedures give, so they cannot use addresses. They number an object
;;; when they first meet it, which keeps it alive.

(define %serial-numbers #f)

(define (%serial-number x)
  (unless %serial-numbers (set! %serial-numbers (%make-address-table)))
  (let ((entry (%address-entry %serial-numbers x)))
    (unless (%cdr entry) (%set-cdr! entry (%address-count %serial-numbers)))
    (%cdr entry)))

(define (%lasting-hash x)
  (let next ((digest (%digest x)) (hash 0))
    (if (pair? digest)
        (let ((number (%serial-number (%car digest))))
          (next (%cdr digest) (%mix hash number)))
        (%mix hash digest))))

(define-inline (%bound? x) (and (exact-integer? x) (positive? x)))

(define-syntax define-hash
  (syntax-rules ()
    ((_ (name x) body ...)
     (define name
       (case-lambda
         ((x) (name x FIXNUM.max))
         ((x bound)
          (check 'name (%bound? bound) "a positive integer")
          (modulo (begin body ...) bound)))))))

(define-hash (hash x) (%lasting-hash x))
(define-hash (string-hash s) (%checked-length s 'string-hash) (%digest s))
(define-hash (string-ci-hash s) (%digest (%fold-string s 'string-ci-hash)))

(define-hash (hash-by-identity x)
  (%lasting-hash (if (or (not (%pointer? x)) (symbol? x) (%boxed-number? x)) x (%serial-number x))))
